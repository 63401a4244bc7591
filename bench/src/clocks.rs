//! What the operating system can tell about this process. Where it cannot, the answer is 0.

use std::time::{SystemTime, UNIX_EPOCH};

use rustix::time::{ClockId, clock_gettime};

pub fn epoch_ms() -> f64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0.0, |since| since.as_secs_f64() * 1e3)
}

/// The CPU time so far of the process, and of this thread.
pub fn cpu_ms() -> [f64; 2] {
    [ClockId::ProcessCPUTime, ClockId::ThreadCPUTime]
        .map(clock_gettime)
        .map(|it| it.tv_sec as f64 * 1e3 + it.tv_nsec as f64 / 1e6)
}

/// The CPU time so far of Mesa's `llvmpipe-N` threads, which rasterise and shade fragments.
pub fn raster_ms() -> f64 {
    let of_thread = |folder: std::path::PathBuf| {
        std::fs::read_to_string(folder.join("comm")).ok().filter(|name| name.starts_with("llvmpipe"))?;
        Some(std::fs::read_to_string(folder.join("schedstat")).ok()?.split(' ').next()?.parse::<f64>().ok()? / 1e6)
    };
    std::fs::read_dir("/proc/self/task").into_iter().flatten().filter_map(|thread| of_thread(thread.ok()?.path())).sum()
}

pub fn peak_rss_bytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok());
    kibibytes.unwrap_or(0) * 1024
}
