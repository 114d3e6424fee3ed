//! The flags that share out the service's memory.

use std::time::Duration;

use super::Failure;
use crate::memory::machine_memory;
use crate::package::limits::{format_size, parse_size};

const MIN_MEMORY: u64 = 8 << 20;
/// Stands for the size of a machine that does not tell it.
const ASSUMED_MACHINE_MEMORY: u64 = 4 << 30;
const DEFAULT_CACHE_SIZE: u64 = 128 << 20;

#[derive(clap::Args)]
pub struct MemoryArgs {
    /// Memory for the cache, requests and uploads together [default: half of the machine's or container's]
    #[arg(long, env = "GEO3DML_MEMORY", value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,

    /// The part of that memory for blocks, index pages and search trees [default: a quarter, up to 128MiB]
    #[arg(long, env = "GEO3DML_CACHE_SIZE", value_name = "SIZE", value_parser = parse_size)]
    cache_size: Option<u64>,

    /// How long a request may wait for memory
    #[arg(long, env = "GEO3DML_MEMORY_TIMEOUT", default_value_t = 20, value_name = "SECONDS")]
    memory_timeout: u32,
}

#[derive(Debug, PartialEq)]
pub struct MemoryShares {
    pub cache: u64,
    pub requests: u64,
}

impl MemoryArgs {
    /// Also writes the shares to the log, and fits the allocator to them.
    pub fn shares(&self) -> Result<MemoryShares, Failure> {
        let shares = self.shares_on(machine_memory().unwrap_or(ASSUMED_MACHINE_MEMORY))?;
        let memory = format_size(shares.cache + shares.requests);
        tracing::info!(memory, cache = format_size(shares.cache), "memory budget");
        disable_huge_pages();
        Ok(shares)
    }

    pub fn timeout(&self) -> Duration {
        Duration::from_secs(self.memory_timeout.into())
    }

    fn shares_on(&self, machine: u64) -> Result<MemoryShares, String> {
        // The other half is for PostgreSQL and the file cache. A large cache raises the default, so that it
        // leaves room for requests.
        let default = (machine / 2).max(self.cache_size.unwrap_or(0).saturating_mul(2));
        let memory = self.memory.unwrap_or(default);
        if memory < MIN_MEMORY {
            return Err(format!("--memory must be at least {}", format_size(MIN_MEMORY)));
        }
        let cache = self.cache_size.unwrap_or(DEFAULT_CACHE_SIZE.min(memory / 4));
        if cache > memory / 4 * 3 {
            return Err("--cache-size is a part of --memory, and may be at most three quarters of it".into());
        }
        Ok(MemoryShares { cache, requests: memory - cache })
    }
}

/// The allocator asks for huge pages, and with many threads at work it leaves hundreds of megabytes of them
/// unused.
#[cfg(target_os = "linux")]
fn disable_huge_pages() {
    if let Err(error) = nix::sys::prctl::set_thp_disable(true) {
        tracing::warn!(%error, "huge pages cannot be turned off, so the service may use more than --memory");
    }
}

#[cfg(not(target_os = "linux"))]
fn disable_huge_pages() {}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: u64 = 1 << 20;

    /// The cache's and the requests' shares on a machine of 2 GiB. All sizes are in MiB.
    fn shares(memory: Option<u64>, cache: Option<u64>) -> Result<[u64; 2], String> {
        let bytes = |size| size * MIB;
        let args = MemoryArgs { memory: memory.map(bytes), cache_size: cache.map(bytes), memory_timeout: 1 };
        let shares = args.shares_on(2048 * MIB)?;
        Ok([shares.cache / MIB, shares.requests / MIB])
    }

    #[test]
    fn the_cache_is_a_part_of_the_memory() {
        assert_eq!(shares(None, None), Ok([128, 896]));
        assert_eq!(shares(Some(64), None), Ok([16, 48]));
        assert_eq!(shares(None, Some(1500)), Ok([1500, 1500]));
        assert!(shares(Some(64), Some(60)).unwrap_err().contains("--cache-size"));
        assert!(shares(Some(1), None).unwrap_err().contains("at least 8 MiB"));
    }
}
