//! The markup that the items of a long list share, such as a mesh's vertices.
//!
//! A program writes every item alike, down to the white space. So the tags of one item are scanned and
//! checked, and those of the others are only compared with them, byte for byte.

use super::Whitespace;
use super::open_elements::OpenElements;
use super::scanner::{self, ScannedAttributes, TagForm};

/// How many elements of one item may hold text.
const MAX_TEXTS: usize = 2;

/// What a reader takes of an item. All names are local names. An item that has anything else has no pattern.
pub struct ItemForm<'a> {
    pub name: &'a str,
    /// The attribute that may give the item's number.
    pub number_attribute: &'a str,
    /// The children that it may have, each with text. With none, the item itself has the text.
    pub children: &'a [&'a str],
    /// The attributes that an element with text may have, and whose values are not needed.
    pub ignored_attributes: &'a [&'a str],
}

/// What differs from item to item.
#[derive(Default)]
pub struct Item<'a> {
    pub number: Option<u32>,
    /// In the order of [`ItemForm::children`], and empty for one that is missing. Nothing in them is decoded.
    pub texts: [&'a str; MAX_TEXTS],
}

#[derive(Clone, Copy)]
enum Hole {
    Number,
    /// With its position in [`Item::texts`].
    Text(usize),
}

struct Step {
    markup: Vec<u8>,
    then: Hole,
}

/// An item, with the white space before it, as fixed markup with holes in it.
#[derive(Default)]
pub struct ItemPattern {
    steps: Vec<Step>,
    /// What follows the last hole.
    closing: Vec<u8>,
}

impl ItemPattern {
    /// The pattern of the item that `input` starts with, if that is of this form and plainly written.
    pub(super) fn learn(input: &str, form: &ItemForm, elements: &OpenElements) -> Option<Self> {
        let learner = Learner { input, form, elements, offset: 0, markup_start: 0, steps: Vec::new() };
        learner.item()
    }

    /// The item that `input` starts with, and the rest of the input.
    #[inline]
    pub(super) fn strip<'a>(&self, mut input: &'a str) -> Option<(Item<'a>, &'a str)> {
        let mut item = Item::default();
        for step in &self.steps {
            input = strip_markup(input, &step.markup)?;
            match step.then {
                Hole::Number => {
                    let length = input.bytes().position(|byte| !byte.is_ascii_digit())?;
                    let (digits, rest) = input.split_at_checked(length)?;
                    item.number = Some(digits.parse().ok()?);
                    input = rest;
                }
                Hole::Text(position) => {
                    let (text, rest) = input.split_at_checked(memchr::memchr(b'<', input.as_bytes())?)?;
                    *item.texts.get_mut(position)? = text;
                    input = rest;
                }
            }
        }
        Some((item, strip_markup(input, &self.closing)?))
    }

    /// Whether `input` starts as an item does.
    #[inline]
    pub(super) fn starts(&self, input: &str) -> bool {
        self.steps.first().is_some_and(|step| input.as_bytes().starts_with(&step.markup))
    }
}

#[inline]
fn strip_markup<'a>(input: &'a str, markup: &[u8]) -> Option<&'a str> {
    if input.as_bytes().starts_with(markup) { input.get(markup.len()..) } else { None }
}

/// Goes through the tags of one item.
struct Learner<'a> {
    input: &'a str,
    form: &'a ItemForm<'a>,
    elements: &'a OpenElements,
    /// How much of `input` has been scanned.
    offset: usize,
    /// Where the last hole ended.
    markup_start: usize,
    steps: Vec<Step>,
}

impl<'a> Learner<'a> {
    fn item(mut self) -> Option<ItemPattern> {
        let mut attributes = ScannedAttributes::default();
        let tag = scanner::scan(self.input, Whitespace::Skip, &mut attributes)?;
        if tag.form != TagForm::Start || self.elements.known_local_name(tag.name)? != self.form.name {
            return None;
        }
        self.offset = tag.end;
        let has_text = self.form.children.is_empty();
        for (name, value) in self.local_attributes(&attributes)? {
            if name == self.form.number_attribute {
                self.add_hole(value, Hole::Number)?;
            } else if !has_text || !self.form.ignored_attributes.contains(&name) {
                return None;
            }
        }
        if has_text {
            self.text(tag.name, 0)?;
        } else {
            self.children(tag.name)?;
        }
        let closing = self.input.get(self.markup_start..self.offset)?.into();
        Some(ItemPattern { steps: self.steps, closing })
    }

    /// Scans through the end tag of `parent`.
    fn children(&mut self, parent: &str) -> Option<()> {
        let mut seen = Vec::new();
        loop {
            let mut attributes = ScannedAttributes::default();
            let tag = scanner::scan(self.input.get(self.offset..)?, Whitespace::Skip, &mut attributes)?;
            self.offset += tag.end;
            if tag.form == TagForm::End {
                return if tag.name == parent { Some(()) } else { None };
            }
            let local_name = self.elements.known_local_name(tag.name)?;
            let position = self.form.children.iter().position(|&child| child == local_name)?;
            let attributes = self.local_attributes(&attributes)?;
            let are_ignored = attributes.iter().all(|(name, _)| self.form.ignored_attributes.contains(name));
            if !are_ignored || seen.contains(&position) {
                return None;
            }
            seen.push(position);
            if tag.form == TagForm::Start {
                self.text(tag.name, position)?;
            }
        }
    }

    /// Scans the text of `element`, and its end tag.
    fn text(&mut self, element: &str, position: usize) -> Option<()> {
        let rest = self.input.get(self.offset..)?;
        let tag = scanner::scan(rest, Whitespace::Keep, &mut ScannedAttributes::default())?;
        if tag.form != TagForm::End || tag.name != element {
            return None;
        }
        self.offset += tag.end;
        self.add_hole(tag.text_before, Hole::Text(position))
    }

    /// The local name and the value of each attribute. None if two have the same local name.
    fn local_attributes(&self, attributes: &ScannedAttributes<'a>) -> Option<Vec<(&'a str, &'a str)>> {
        let mut list = Vec::new();
        for attribute in attributes.as_slice() {
            let name = self.elements.known_attribute_name(attribute.name)?;
            if list.iter().any(|&(earlier, _)| earlier == name) {
                return None;
            }
            list.push((name, attribute.value));
        }
        Some(list)
    }

    /// `content` must be a slice of the input, after the last hole.
    fn add_hole(&mut self, content: &str, hole: Hole) -> Option<()> {
        let start = content.as_ptr().addr().checked_sub(self.input.as_ptr().addr())?;
        self.steps.push(Step { markup: self.input.get(self.markup_start..start)?.into(), then: hole });
        self.markup_start = start + content.len();
        Some(())
    }
}
