//! A lexer's place in its text.

pub fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

/// The start of `text`, for as long as its characters pass the test.
pub fn leading(text: &str, test: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|character| !test(character)).unwrap_or(text.len())]
}

pub struct Cursor<'s> {
    pub text: &'s str,
    /// The byte offset of the next character.
    pub at: usize,
}

impl<'s> Cursor<'s> {
    pub fn rest(&self) -> &'s str {
        &self.text[self.at..]
    }

    /// What has been read from this offset on.
    pub fn since(&self, start: usize) -> &'s str {
        &self.text[start..self.at]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// Moves on to `rest`, which is an end of the text.
    pub fn skip_to(&mut self, rest: &str) {
        self.at = self.text.len() - rest.len();
    }

    pub fn eat_char(&mut self) -> Option<char> {
        self.peek().inspect(|next| self.at += next.len_utf8())
    }

    pub fn eat(&mut self, expected: &str) -> bool {
        let is_next = self.rest().starts_with(expected);
        self.at += if is_next { expected.len() } else { 0 };
        is_next
    }

    /// The meaning of the first spelling that comes next, so longer ones must be listed first.
    pub fn eat_any<'t, T>(&mut self, table: &'t [(&str, T)]) -> Option<&'t T> {
        table.iter().find(|(spelling, _)| self.eat(spelling)).map(|(_, meaning)| meaning)
    }

    pub fn eat_while(&mut self, test: impl Fn(char) -> bool) -> &'s str {
        let eaten = leading(self.rest(), test);
        self.at += eaten.len();
        eaten
    }

    /// Stops before the line break.
    pub fn eat_rest_of_line(&mut self) -> &'s str {
        self.eat_while(|next| !is_line_break(next))
    }

    /// The value of exactly `count` digits, as in an escape. If there are fewer, it reads nothing.
    pub fn eat_digits(&mut self, radix: u32, count: usize) -> Option<u32> {
        let digits = self.rest().get(..count)?;
        let is_numeral = digits.chars().all(|digit| digit.is_digit(radix));
        let value = u32::from_str_radix(digits, radix).ok().filter(|_| is_numeral)?;
        self.at += count;
        Some(value)
    }

    /// Reads on from the `/*` of a comment that may hold others. Tells whether it is closed.
    pub fn eat_nested_comment(&mut self) -> bool {
        let mut depth = 1usize;
        while depth > 0 {
            if self.eat("/*") {
                depth += 1;
            } else if self.eat("*/") {
                depth -= 1;
            } else if self.eat_char().is_none() {
                return false;
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_escape_takes_all_its_digits_or_none() {
        for (text, value, at) in [("4142", Some(0x41), 2), ("+4", None, 0), ("4é", None, 0)] {
            let mut cursor = Cursor { text, at: 0 };
            assert_eq!((cursor.eat_digits(16, 2), cursor.at), (value, at), "{text}");
        }
    }

    #[test]
    fn comments_nest() {
        let mut cursor = Cursor { text: "é /* */ */ x /* */", at: 0 };
        assert_eq!((cursor.eat_nested_comment(), cursor.rest()), (true, " x /* */"));
        assert_eq!((cursor.eat_nested_comment(), cursor.rest()), (false, ""));
    }
}
