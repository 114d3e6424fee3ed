//! How much memory this process can have: the machine's, or less if a control group limits it.

use std::fs;
use std::path::Path;

/// None on a system with no `/proc`.
pub fn machine_memory() -> Option<u64> {
    memory_under(Path::new("/"))
}

fn memory_under(root: &Path) -> Option<u64> {
    let meminfo = fs::read_to_string(root.join("proc/meminfo")).ok()?;
    let total = meminfo.lines().find_map(|line| line.strip_prefix("MemTotal:"))?;
    let kibibytes: u64 = total.trim_end_matches("kB").trim().parse().ok()?;
    let mut least = kibibytes * 1024;
    for line in fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default().lines() {
        if let Some(limit) = group_limit(root, line) {
            least = least.min(limit);
        }
    }
    Some(least)
}

/// The least limit of the group that a line of `/proc/self/cgroup` names, and of the groups above it.
fn group_limit(root: &Path, line: &str) -> Option<u64> {
    let (_, rest) = line.split_once(':')?;
    let (controllers, group) = rest.split_once(':')?;
    let (mount, file) = if controllers.is_empty() {
        ("sys/fs/cgroup", "memory.max")
    } else if controllers.split(',').any(|name| name == "memory") {
        ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
    } else {
        return None;
    };
    // A group with no limit has the word `max`, or a huge number.
    let read_limit = |group: &Path| {
        let text = fs::read_to_string(root.join(mount).join(group).join(file)).ok()?;
        text.trim().parse().ok()
    };
    Path::new(group.trim_start_matches('/')).ancestors().filter_map(read_limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn memory_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in [("proc/meminfo", "MemTotal:    4000 kB\nMemFree: 1 kB\n")].iter().chain(files) {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        memory_under(root.path())
    }

    #[test]
    fn the_least_of_the_machine_and_its_control_groups_counts() {
        assert_eq!(memory_with(&[]), Some(4_096_000));
        let version_2 = [
            ("proc/self/cgroup", "0::/system/service\n"),
            ("sys/fs/cgroup/system/service/memory.max", "max\n"),
            ("sys/fs/cgroup/system/memory.max", "2000000\n"),
        ];
        assert_eq!(memory_with(&version_2), Some(2_000_000));
        // A container sees its own group at the root of the mount.
        let version_1 = [
            ("proc/self/cgroup", "5:devices:/\n4:memory:/docker/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "1000000\n"),
        ];
        assert_eq!(memory_with(&version_1), Some(1_000_000));
    }
}
