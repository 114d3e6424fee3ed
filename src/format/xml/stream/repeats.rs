//! The fast path through a long list: takes the items that repeat the markup of an earlier one.

use super::Stream;
use crate::format::xml::parser::{Item, ItemForm, ItemPattern};

/// An item, and the children in it.
const ITEM_DEPTH: usize = 2;
/// Learning a pattern costs as much as reading a few items, so a short list does without.
const MIN_ITEMS_BEFORE_LEARNING: usize = 4;

/// What is known of how the items of one list are written.
pub struct RepeatedItems {
    pattern: Option<ItemPattern>,
    /// How many items have been read tag by tag.
    others: usize,
    /// How many parsers are open where the list is written. An include may bring items with other prefixes.
    parser_count: usize,
}

impl Stream<'_> {
    /// For the list that has just started.
    pub fn repeated_items(&self) -> RepeatedItems {
        RepeatedItems { pattern: None, others: 0, parser_count: self.parsers.len() }
    }

    /// Reads on for as long as the next children are items of this form that are written alike, and `take`
    /// accepts them. Call it after each child that is read in the ordinary way.
    ///
    /// `take` must refuse any item that could give a finding, and any text that is not just numbers. What it
    /// refuses is left for the ordinary way, as is the last item of each run, so no finding depends on this.
    #[inline]
    pub fn take_repeats(
        &mut self,
        list: &mut RepeatedItems,
        form: &ItemForm,
        take: impl FnMut(&Item) -> bool,
    ) {
        list.others += 1;
        let is_too_deep = self.depth + ITEM_DEPTH > self.limits.max_xml_depth.into();
        if self.is_halted || is_too_deep || self.parsers.len() != list.parser_count {
            return;
        }
        let Some(parser) = self.parsers.last_mut() else {
            return;
        };
        // Ever more rarely, so that a list with no pattern costs no more for it.
        if list.others >= MIN_ITEMS_BEFORE_LEARNING
            && list.others.is_power_of_two()
            && let Some(pattern) = parser.learn_item(form)
        {
            list.pattern = Some(pattern);
        }
        let Some(pattern) = &list.pattern else {
            return;
        };
        let max_offset = match &self.size_limit {
            Some(limit) => limit.max_offset_in(list.parser_count),
            None => parser.offset().saturating_add(self.limits.max_text),
        };
        parser.take_items(pattern, max_offset, take);
    }
}
