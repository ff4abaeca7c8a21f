// Writes a text, counts its words, and suggests spellings by edit distance.

fn make_word(number) {
    let syllables = ["ka", "lo", "mi", "ren", "tas", "vu", "shi", "on", "pe", "dra", "el"];
    let word = "";
    do {
        word += syllables[number % 11];
        number /= 11;
    } while number > 0;
    word
}

fn make_page(seed) {
    let page = "";
    for count in 1..=2000 {
        seed = seed * 48271 % 2147483647;
        let word = make_word(seed % 40 * (seed / 40 % 40));
        page += if count % 12 == 1 { word.sub_string(0, 1).to_upper() + word.sub_string(1) } else { word };
        page += if count % 12 == 0 { ".\n" } else if seed % 9 == 0 { ", " } else { " " };
    }
    page
}

fn words_of(text) {
    let words = [];
    let word = "";
    for letter in text.to_lower() {
        if letter >= 'a' && letter <= 'z' {
            word += letter;
        } else if word != "" {
            words.push(word);
            word = "";
        }
    }
    words
}

fn edit_distance(from, to) {
    let previous = [];
    for j in 0..=to.len() { previous.push(j); }
    for i in 0..from.len() {
        let current = [i + 1];
        for j in 0..to.len() {
            let replaced = previous[j] + if from[i] == to[j] { 0 } else { 1 };
            current.push(min(replaced, min(previous[j + 1], current[j]) + 1));
        }
        previous = current;
    }
    previous[-1]
}

let counts = #{};
for page in 1..=60 {
    for word in words_of(make_page(page)) {
        if word in counts { counts[word] += 1; } else { counts[word] = 1; }
    }
}

let ranked = counts.keys();
ranked.sort(|a, b| counts[b] - counts[a]);
print(`${ranked.len()} different words`);
for word in ranked.extract(0, 5) { print(`${word}: ${counts[word]}`); }

for number in 0..50 {
    let typed = make_word(200 + number * 29);
    typed[1] = 'x';
    let closest = #{ word: "", distance: 99 };
    for word in ranked {
        let distance = edit_distance(typed, word);
        if distance < closest.distance { closest = #{ word: word, distance: distance }; }
    }
    if number % 10 == 0 { print(`${typed} -> ${closest.word} (${closest.distance})`); }
}
