//! How much memory running code may add. The figures are Linux's; elsewhere it goes unwatched.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use crate::error::{Error, Result, thousands};

const LEAST_MEGABYTES: usize = 1024;
/// The lines of `/proc/self/status` for memory in use, and for memory asked for.
const RESIDENT: &str = "VmRSS:";
const ALLOCATED: &str = "VmData:";

/// The limits that the process runs under, in megabytes.
struct Limits {
    machine: Option<usize>,
    /// That of a container or a Slurm job, past which the process is killed.
    group: Option<usize>,
    /// Those of `ulimit -v` and `ulimit -d`, past which an allocation aborts the process. Each
    /// comes with the figure that it limits.
    allocation: Vec<(&'static str, usize)>,
}

static LIMITS: LazyLock<Limits> = LazyLock::new(|| {
    let ulimits = text("/proc/self/limits");
    let ulimit = |(name, counts)| Some((counts, figure(&ulimits, name)? >> 20));
    let kinds = [("Max address space", "VmSize:"), ("Max data size", ALLOCATED)];
    Limits {
        machine: figure(&text("/proc/meminfo"), "MemTotal:").map(|kilobytes| kilobytes >> 10),
        group: group_limit(Path::new("/sys/fs/cgroup"), &text("/proc/self/cgroup")),
        allocation: kinds.into_iter().filter_map(ulimit).collect(),
    }
});

fn text(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The number after `key`. There is none where the text says `max` or `unlimited`.
fn figure(text: &str, key: &str) -> Option<usize> {
    text.split_once(key)?.1.split_whitespace().next()?.parse().ok()
}

fn megabytes(status: &str, key: &str) -> usize {
    figure(status, key).map_or(0, |kilobytes| kilobytes >> 10)
}

/// The least limit on the process's control group or on any above it, in either version of cgroups.
fn group_limit(root: &Path, memberships: &str) -> Option<usize> {
    let least_above = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (folder, file) = match controllers {
            "" => ("", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let limit = |group: &Path| figure(&text(root.join(folder).join(group).join(file)), "");
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit).min()
    };
    memberships.lines().filter_map(least_above).min().map(|bytes| bytes >> 20)
}

/// The most that one figure of the process may grow by.
struct Cap {
    key: &'static str,
    start: usize,
    growth: usize,
    way_out: &'static str,
}

/// What one piece of code may add to the memory that was in use when it began.
pub struct Budget(Vec<Cap>);

impl Budget {
    /// `allowance` is the megabytes that the user allowed, which stand in for every other limit.
    pub fn from_now(allowance: Option<usize>) -> Self {
        Self::under(&LIMITS, allowance, &text("/proc/self/status"))
    }

    fn under(limits: &Limits, allowance: Option<usize>, status: &str) -> Self {
        let cap =
            |key, growth, way_out| Cap { key, start: megabytes(status, key), growth, way_out };
        let room = |key, limit: usize| limit.saturating_sub(megabytes(status, key));
        let share = allowance.or(limits.machine.map(|all| (all / 3).max(LEAST_MEGABYTES)));
        let mut caps =
            Vec::from_iter(share.map(|share| cap(RESIDENT, share, "allow more with --memory")));
        if allowance.is_none() {
            // The last fifth is for what is taken between two looks.
            let in_group = limits.group.map(|limit| room(RESIDENT, limit) / 5 * 4);
            caps.extend(in_group.map(|most| cap(RESIDENT, most, "give the job or container more")));
            // A growing array asks for twice its size at once. Address space that threads only
            // reserve is not counted as growth.
            let halves = limits.allocation.iter().map(|&(key, limit)| room(key, limit) / 2);
            caps.extend(
                halves.min().map(|most| cap(ALLOCATED, most, "raise the limit that ulimit sets")),
            );
        }
        Self(caps)
    }

    /// Fails once the code has taken too much.
    pub fn check(&self) -> Result<()> {
        self.check_against(&text("/proc/self/status"))
    }

    fn check_against(&self, status: &str) -> Result<()> {
        let is_passed =
            |cap: &&Cap| megabytes(status, cap.key).saturating_sub(cap.start) > cap.growth;
        let Some(cap) = self.0.iter().find(is_passed) else { return Ok(()) };
        let growth = thousands(cap.growth as u64);
        Err(Error::limit(format!("the code took over {growth} MB of memory, and was stopped"))
            .with_help(format!(
                "look for an array or text that grows without end, or {}",
                cap.way_out
            )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_s_limit_is_found_above_its_own_group() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("slurm/memory.max", "8589934592"),
            ("slurm/job_7/memory.max", "2147483648\n"),
            ("slurm/job_7/task_0/memory.max", "max\n"),
            ("slurm/job_8/memory.max", "1048576"),
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/slurm/job_9/memory.limit_in_bytes", "536870912"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        let limit = |memberships| group_limit(root.path(), memberships);
        assert_eq!(limit("0::/slurm/job_7/task_0\n"), Some(2048));
        assert_eq!(limit("5:cpu:/slurm/job_8\n4:memory:/slurm/job_9/step_0\n0::/\n"), Some(512));
        assert_eq!(limit("0::/elsewhere\n"), None);
    }

    #[test]
    fn code_is_stopped_short_of_a_job_s_limit() {
        let status = |megabytes: usize| format!("VmRSS:\t{} kB", megabytes << 10);
        let limits = Limits { machine: Some(256_000), group: Some(600), allocation: Vec::new() };
        let budget = Budget::under(&limits, None, &status(100));
        assert!(budget.check_against(&status(500)).is_ok());
        let error = budget.check_against(&status(501)).unwrap_err().to_string();
        assert!(error.contains("over 400 MB") && error.contains("job"), "{error}");
        assert!(
            Budget::under(&limits, Some(480), &status(100)).check_against(&status(560)).is_ok()
        );
    }
}
