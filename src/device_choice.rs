#[cfg(not(target_family = "wasm"))]
use {crate::CoreError, chiaro_core::gpu::DeviceInfo};

/// One of the [devices](crate::devices) of a backend, which `chiaro doctor` lists.
///
/// Text converts to an index if it is a number, and to a name otherwise. A browser chooses its device itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeviceChoice {
    /// By its place in the list, from 0.
    Index(usize),
    /// The first whose name holds this text, in any case.
    Name(String),
}

impl DeviceChoice {
    /// Its place in a list.
    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn find(&self, devices: &[DeviceInfo]) -> Result<usize, CoreError> {
        let (found, wanted) = match self {
            Self::Index(index) => ((*index < devices.len()).then_some(*index), format!("the index {index}")),
            Self::Name(part) => {
                let matches = |device: &DeviceInfo| device.name.to_lowercase().contains(&part.to_lowercase());
                (devices.iter().position(matches), format!("{part:?} in its name"))
            }
        };
        found.ok_or_else(|| {
            let listed: Vec<_> =
                devices.iter().enumerate().map(|(index, it)| format!("{index}: {}", it.name)).collect();
            CoreError::Unavailable(format!("no device has {wanted}; choose from {}", listed.join(", ")))
        })
    }
}

impl From<usize> for DeviceChoice {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl From<&str> for DeviceChoice {
    fn from(text: &str) -> Self {
        text.parse().map_or_else(|_| Self::Name(text.into()), Self::Index)
    }
}

impl From<String> for DeviceChoice {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

#[cfg(test)]
mod tests {
    use chiaro_core::gpu::DeviceKind;

    use super::*;

    #[test]
    fn a_number_is_an_index_and_other_text_a_part_of_a_name() {
        let devices = ["GeForce RTX 4070", "Radeon 780M", "Radeon RX 7600"]
            .map(|name| DeviceInfo::new(None, name.into(), String::new(), DeviceKind::Hardware));
        let found = ["2", "radeon", "RX 76", "4070", "Arc"].map(|text| DeviceChoice::from(text).find(&devices).ok());
        assert_eq!(found, [Some(2), Some(1), Some(2), None, None]);
    }
}
