//! Revisions, access, background uploads, faults and several instances.

mod access;
mod administration;
mod cluster;
mod connections;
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
