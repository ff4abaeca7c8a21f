//! Guesses what a misspelled name stands for.

/// Comparing takes time by the square of the length.
const LONGEST_COMPARED_NAME: usize = 64;

/// A note that offers the closest of the known names, if any is close.
pub fn suggestion<'n>(name: &str, known: impl IntoIterator<Item = &'n str>) -> Option<String> {
    let length = Some(name.chars().count()).filter(|&length| length <= LONGEST_COMPARED_NAME)?;
    let folded = name.to_lowercase();
    let may_be_close = |other: &str| other.chars().count().abs_diff(length) <= length / 3;
    let scored = known.into_iter().filter(|&other| other != name && may_be_close(other));
    let (_, closest) = scored
        .map(|other| (strsim::osa_distance(&folded, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= length / 3)
        .min()?;
    Some(format!("did you mean '{closest}'?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_close_name_is_offered() {
        let known = ["print", "printLn", "y"];
        assert_eq!(suggestion("println", known).unwrap(), "did you mean 'printLn'?");
        assert_eq!(suggestion("pirnt", known).unwrap(), "did you mean 'print'?");
        assert_eq!(suggestion("x", known), None);
    }
}
