//! The memory that Linux's control groups leave this process. A container limits the top group that
//! it shows; Slurm and systemd limit one somewhere between that and the process's own.

use std::path::Path;

/// Where a version of the interface keeps a group's limit, and the uses that cannot be reclaimed.
/// Shared memory counts as page cache, but is one of those.
struct Layout {
    mount: &'static str,
    limit: &'static str,
    used: [&'static str; 2],
}

const UNIFIED: Layout =
    Layout { mount: "/sys/fs/cgroup", limit: "memory.max", used: ["anon ", "shmem "] };
const LEGACY: Layout = Layout {
    mount: "/sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    used: ["total_rss ", "total_shmem "],
};

/// The least room, in bytes, in the process's group and those above it. `read` gives a file's text.
pub fn room(read: &dyn Fn(&Path) -> Option<String>) -> f64 {
    let mut room = f64::INFINITY;
    for line in read(Path::new("/proc/self/cgroup")).unwrap_or_default().lines() {
        let [_, controllers, path] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let layout = match controllers {
            "" => UNIFIED,
            _ if controllers.split(',').any(|name| name == "memory") => LEGACY,
            _ => continue,
        };
        for group in Path::new(path.trim_start_matches('/')).ancestors() {
            let file = |name| read(&Path::new(layout.mount).join(group).join(name));
            let Some(limit) = file(layout.limit).and_then(|text| text.trim().parse::<f64>().ok())
            else {
                continue;
            };
            let counts = file("memory.stat").unwrap_or_default();
            let used = |name: &&str| {
                counts.lines().find_map(|line| line.strip_prefix(name)?.parse::<f64>().ok())
            };
            room = room.min((limit - layout.used.iter().filter_map(used).sum::<f64>()).max(0.0));
        }
    }
    room
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(files: &[(&str, &str)]) -> f64 {
        room(&|path| files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.into()))
    }

    #[test]
    fn a_limit_between_the_process_and_the_top_counts() {
        let job = [
            ("/proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("/sys/fs/cgroup/slurm/job_7/memory.max", "4000\n"),
            (
                "/sys/fs/cgroup/slurm/job_7/memory.stat",
                "anon_thp 9\nanon 1000\nfile 2500\nshmem 400\nshmem_thp 7\n",
            ),
            ("/sys/fs/cgroup/slurm/memory.max", "9000\n"),
        ];
        assert_eq!(room_with(&job), 2600.0);
    }

    #[test]
    fn a_container_shows_its_own_group_at_the_top() {
        let container = [
            ("/proc/self/cgroup", "5:cpu:/docker/abc\n4:blkio,memory:/docker/abc\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "800\n"),
            ("/sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 300\ntotal_shmem 50\n"),
        ];
        assert_eq!(room_with(&container), 450.0);
        assert_eq!(room_with(&[]), f64::INFINITY);
    }
}
