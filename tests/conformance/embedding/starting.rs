//! Choosing a device, and being told why none starts.

use test_support::{BACKENDS, build_folder, command};

use super::*;
use crate::examples::{build, example};

#[test]
fn a_device_is_chosen_by_index_or_by_a_part_of_its_name() {
    for backend in KINDS {
        for (index, device) in chiaro::devices(backend).unwrap().iter().enumerate() {
            let builder = || Renderer::builder().backend(backend);
            assert_eq!(builder().device(index).headless().unwrap().info(), device);
            assert_eq!(
                builder().device(&*device.name[1..].to_uppercase()).headless().unwrap().info().name,
                device.name
            );
        }
    }
}

#[test]
fn a_device_that_is_not_there_is_answered_with_each_backends_list() {
    let path = scratch("no-device").join("never.png");
    for (choice, cause) in [("99", "the index 99"), ("Voodoo", "\"Voodoo\" in its name")] {
        let output = example("first_triangle", "auto")
            .env("CHIARO_CAPTURE", &path)
            .env("CHIARO_DEVICE", choice)
            .output()
            .unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        for (name, backend) in BACKENDS.into_iter().zip(KINDS) {
            let first = chiaro::devices(backend).unwrap().remove(0).name;
            assert!(error.contains(&format!("{name}: no device has {cause}; choose from 0: {first}")), "{error}");
        }
        assert!(output.status.code() == Some(1) && !path.exists());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_doctor_tells_a_missing_loader_from_a_missing_driver() {
    build("--bin=chiaro".into());
    let folder = scratch("doctor");
    // The system stops at the first file of this name, though it is no library.
    std::fs::write(folder.join("libvulkan.so.1"), "").unwrap();
    for (variable, verdict) in [
        (None, "vulkan: the loader, a driver and every feature are there"),
        (Some(("LD_LIBRARY_PATH", folder.clone())), "vulkan: the loader is missing"),
        (Some(("VK_ICD_FILENAMES", folder.join("none.json"))), "vulkan: the loader is there, but a driver is missing"),
    ] {
        let output = command(build_folder().join("chiaro")).arg("doctor").envs(variable).output().unwrap();
        let report = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success() && report.contains(verdict) && report.contains("  0: "), "{report}");
    }
}
