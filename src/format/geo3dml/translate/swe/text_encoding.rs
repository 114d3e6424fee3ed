//! Splits the text of an array, or of a GML tuple list, into its values.

/// The values in a text of blocks, each of which is a list of tokens.
///
/// An empty value keeps its place, and a space separates values only if it is one of the separators.
pub fn tokens<'a>(
    text: &'a str,
    block_separator: &'a str,
    token_separator: &'a str,
) -> impl Iterator<Item = &'a str> {
    // In `1, 2` the space does not end a block, so the comma is not followed by an empty value.
    let drops_empty = block_separator == " " && has_one_value_per_word(text, token_separator);
    let blocks = split(text, block_separator).into_iter().filter(|block| !block.is_empty());
    let values = blocks.flat_map(move |block| split(block, token_separator));
    values.filter(move |value| !(drops_empty && value.is_empty()))
}

fn has_one_value_per_word(text: &str, token_separator: &str) -> bool {
    text.split_whitespace().all(|word| {
        let values = word.split(token_separator).filter(|value| !value.is_empty());
        values.count() <= 1
    })
}

/// A space as the separator stands for any white space.
fn split<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    if separator == " " {
        text.split_whitespace().collect()
    } else {
        text.split(separator).map(str::trim).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_value_keeps_its_place_unless_a_space_follows_each_comma() {
        assert_eq!(tokens("1,,3\n4,5,", " ", ",").collect::<Vec<_>>(), ["1", "", "3", "4", "5", ""]);
        assert_eq!(tokens("1, 2, 3", " ", ",").collect::<Vec<_>>(), ["1", "2", "3"]);
        assert_eq!(
            tokens("fine sand, 2; clay,", ";", ",").collect::<Vec<_>>(),
            ["fine sand", "2", "clay", ""]
        );
    }
}
