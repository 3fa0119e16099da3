#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::Error;

use meiko::unstable::{cannot_sync, sync};
use nix::errno::Errno;

#[test]
fn a_file_system_that_cannot_sync_is_no_error_and_one_that_fails_to_is() {
    let device = File::options().write(true).open("/dev/null").unwrap();
    assert!(device.sync_data().is_err() && sync(&device).is_ok());
    let is_passed_over = |error: Errno| cannot_sync(&Error::from(error));
    assert!([Errno::ENOTSUP, Errno::EOPNOTSUPP, Errno::ENOSYS].into_iter().all(is_passed_over));
    assert!(![Errno::EIO, Errno::ENOSPC, Errno::EDQUOT].into_iter().any(is_passed_over));
}
