//! Revisions, access, background uploads, faults and several instances.

mod access;
mod cluster;
mod faults;
mod fuzzing;
mod instances;
mod jobs;
mod memory;
mod monitoring;
mod pressure;
mod rebuilds;
mod revisions;
mod site;
mod stage;
mod upgrades;
