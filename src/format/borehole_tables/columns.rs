//! Which column of a table has which role.

use std::collections::BTreeMap;

use super::names::{Role, role_of, split_header};

#[derive(Clone, Default)]
pub struct Columns {
    pub headers: Vec<String>,
    pub roles: BTreeMap<Role, usize>,
    /// The roles whose columns have a name such as `x` or `id`, which says little.
    pub weak: Vec<Role>,
    /// A further column that has as good a name for a role.
    pub rivals: BTreeMap<Role, usize>,
}

impl Columns {
    pub fn by_names(headers: Vec<String>) -> Self {
        let mut named: Vec<(Role, usize, usize)> = Vec::new();
        for (column, header) in headers.iter().enumerate() {
            named.extend(role_of(&split_header(header).0).map(|(role, rank)| (role, rank, column)));
        }
        named.sort_unstable();
        let mut columns = Self { headers, ..Self::default() };
        for candidates in named.chunk_by(|a, b| a.0 == b.0) {
            let (role, rank, column) = candidates[0];
            columns.roles.insert(role, column);
            columns.weak.extend((rank > 0).then_some(role));
            columns
                .rivals
                .extend(candidates.get(1).filter(|rival| rival.1 == rank).map(|rival| (role, rival.2)));
        }
        columns
    }

    pub fn has(&self, role: Role) -> bool {
        self.roles.contains_key(&role)
    }

    pub fn header(&self, role: Role) -> &str {
        self.roles.get(&role).map_or("", |&column| &self.headers[column])
    }

    pub fn set(&mut self, role: Role, column: Option<usize>) {
        self.roles.retain(|&other, &mut own| other != role && Some(own) != column);
        self.roles.extend(column.map(|column| (role, column)));
        self.weak.retain(|&other| other != role);
        self.rivals.remove(&role);
    }

    fn rename(&mut self, from: Role, to: Role) {
        if !self.has(to)
            && let Some(column) = self.roles.remove(&from)
        {
            self.roles.insert(to, column);
        }
    }

    pub fn has_collars(&self) -> bool {
        let has_both = |a, b| self.has(a) && self.has(b);
        self.has(Role::Hole)
            && (has_both(Role::East, Role::North) || has_both(Role::Longitude, Role::Latitude))
    }

    pub fn has_intervals(&self) -> bool {
        self.has(Role::To) || self.has(Role::Thickness)
    }

    pub fn has_directions(&self) -> bool {
        self.has(Role::Dip) && self.has(Role::Azimuth)
    }

    pub fn has_stations(&self) -> bool {
        self.has_directions() && self.has(Role::Depth)
    }

    pub fn has_points(&self) -> bool {
        self.has(Role::Depth) && self.has(Role::Hole) && !self.has_directions() && !self.has_intervals()
    }

    /// Whether it is a table of boreholes.
    pub fn is_table(&self) -> bool {
        let is_lone_name = self.headers.iter().filter(|header| !header.is_empty()).count() < 2;
        !is_lone_name
            && (self.has_collars() || self.has_intervals() || self.has_stations() || self.has_points())
    }

    /// Settles the names that depend on the kind of table, and drops the roles that it has no use for.
    pub fn settle(&mut self, is_mapped: impl Fn(Role) -> bool) {
        let is_log = self.has_intervals();
        if self.has_collars() && !is_log && !is_mapped(Role::Depth) {
            self.rename(Role::Depth, Role::TotalDepth);
            self.roles.remove(&Role::Depth);
        } else if !self.has_collars() && !is_log {
            self.rename(Role::TotalDepth, Role::Depth);
            self.rename(Role::From, Role::Depth);
        }
        // A structural log has dips too, but they are not the hole's.
        let is_survey = !is_log && self.has_directions();
        let has_collars = self.has_collars();
        let is_projected = self.has(Role::East) && self.has(Role::North);
        self.roles.retain(|role, _| match role {
            Role::Hole => true,
            Role::East | Role::North => has_collars && is_projected,
            Role::Longitude | Role::Latitude => has_collars && !is_projected,
            Role::Elevation | Role::TotalDepth => has_collars,
            Role::From | Role::To | Role::Thickness => is_log,
            Role::Depth => !is_log,
            Role::Azimuth | Role::Dip => is_survey,
        });
        self.rivals.retain(|role, _| self.roles.contains_key(role));
    }
}
