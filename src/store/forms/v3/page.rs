//! The form of a page of a large shape.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{decode, encode};
use crate::geometry::blocks::{Page, PageItems};
use crate::geometry::mesh::IndexLists;
use crate::store::forms::FormError;

#[derive(Serialize, Deserialize)]
struct PageForm<'a> {
    first: usize,
    items: Items<'a>,
}

#[derive(Serialize, Deserialize)]
enum Items<'a> {
    Vertices { numbers: Numbers<'a>, points: Cow<'a, [[f64; 3]]> },
    MeshCells { numbers: Numbers<'a>, corners: Cow<'a, [u32]>, neighbours: Cow<'a, [u32]> },
    Faces { numbers: Numbers<'a>, vertices: Lists<'a> },
    Polyhedra { numbers: Numbers<'a>, faces: Lists<'a>, ijk: Cow<'a, [[u32; 3]]> },
    Pillars(Cow<'a, [[[f64; 3]; 2]]>),
    CornerPointCells { depths: Cow<'a, [[f64; 8]]>, valid: Cow<'a, [bool]> },
}

#[derive(Serialize, Deserialize)]
enum Numbers<'a> {
    Consecutive { first: u32, last: u32 },
    Listed(Cow<'a, [u32]>),
}

impl<'a> Numbers<'a> {
    fn of(numbers: &'a [u32]) -> Self {
        if let [first, .., last] = *numbers
            && numbers.iter().copied().eq(first..=last)
        {
            return Self::Consecutive { first, last };
        }
        Self::Listed(numbers.into())
    }

    fn into_vec(self) -> Vec<u32> {
        match self {
            Self::Consecutive { first, last } => (first..=last).collect(),
            Self::Listed(numbers) => numbers.into_owned(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Lists<'a> {
    items: Cow<'a, [u32]>,
    ends: Cow<'a, [u32]>,
}

impl<'a> Lists<'a> {
    fn of(lists: &'a IndexLists) -> Self {
        Self { items: lists.items().into(), ends: lists.ends().into() }
    }

    fn into_lists(self) -> IndexLists {
        IndexLists::from_parts(self.items.into_owned(), self.ends.into_owned())
    }
}

/// Appends the page to `out`.
pub fn encode_page(page: &Page, out: &mut Vec<u8>) {
    let items = match &page.items {
        PageItems::Vertices { numbers, points } => {
            Items::Vertices { numbers: Numbers::of(numbers), points: points.into() }
        }
        PageItems::MeshCells { numbers, corners, neighbours } => Items::MeshCells {
            numbers: Numbers::of(numbers),
            corners: corners.into(),
            neighbours: neighbours.into(),
        },
        PageItems::Faces { numbers, vertices } => {
            Items::Faces { numbers: Numbers::of(numbers), vertices: Lists::of(vertices) }
        }
        PageItems::Polyhedra { numbers, faces, ijk } => {
            Items::Polyhedra { numbers: Numbers::of(numbers), faces: Lists::of(faces), ijk: ijk.into() }
        }
        PageItems::Pillars(pillars) => Items::Pillars(pillars.into()),
        PageItems::CornerPointCells { depths, valid } => {
            Items::CornerPointCells { depths: depths.into(), valid: valid.into() }
        }
    };
    encode(&PageForm { first: page.first, items }, out);
}

pub fn decode_page(bytes: &[u8]) -> Result<Page, FormError> {
    let PageForm { first, items } = decode(bytes)?;
    let items = match items {
        Items::Vertices { numbers, points } => {
            PageItems::Vertices { numbers: numbers.into_vec(), points: points.into_owned() }
        }
        Items::MeshCells { numbers, corners, neighbours } => PageItems::MeshCells {
            numbers: numbers.into_vec(),
            corners: corners.into_owned(),
            neighbours: neighbours.into_owned(),
        },
        Items::Faces { numbers, vertices } => {
            PageItems::Faces { numbers: numbers.into_vec(), vertices: vertices.into_lists() }
        }
        Items::Polyhedra { numbers, faces, ijk } => PageItems::Polyhedra {
            numbers: numbers.into_vec(),
            faces: faces.into_lists(),
            ijk: ijk.into_owned(),
        },
        Items::Pillars(pillars) => PageItems::Pillars(pillars.into_owned()),
        Items::CornerPointCells { depths, valid } => {
            PageItems::CornerPointCells { depths: depths.into_owned(), valid: valid.into_owned() }
        }
    };
    Ok(Page { first, items })
}

/// Appends a byte for each cell of a corner-point grid.
pub fn encode_validity(valid: &[bool], out: &mut Vec<u8>) {
    out.extend(valid.iter().map(|&is_valid| u8::from(is_valid)));
}

pub fn decode_validity(bytes: &[u8]) -> Vec<bool> {
    bytes.iter().map(|&byte| byte != 0).collect()
}
