//! The names of files and devices.

use std::fmt;

/// An OS/32 file descriptor: a device, or `[VOL:]NAME[.EXT]`.
#[derive(Clone, Debug, PartialEq)]
pub enum Descriptor {
    Console,
    CardReader,
    Printer,
    Null,
    /// `MAG1:` is the file `MAG1.tap`.
    Tape(u32),
    /// `VOL:NAME` is the file NAME in the folder VOL.
    File(String),
}

impl std::str::FromStr for Descriptor {
    type Err = String;

    fn from_str(text: &str) -> Result<Descriptor, String> {
        let Some(device) = text.strip_suffix(':').map(str::to_ascii_uppercase) else {
            return if text.is_empty() {
                Err("a file needs a name".into())
            } else {
                Ok(Descriptor::File(text.into()))
            };
        };
        match device.as_str() {
            "CON" => Ok(Descriptor::Console),
            "CR" => Ok(Descriptor::CardReader),
            "PR" => Ok(Descriptor::Printer),
            "NULL" => Ok(Descriptor::Null),
            _ => (device.strip_prefix("MAG").and_then(|drive| drive.parse().ok()).map(Descriptor::Tape))
                .ok_or_else(|| format!("there is no device {text} (there are CON:, CR:, PR:, NULL: and MAG1:, MAG2:...)")),
        }
    }
}

impl fmt::Display for Descriptor {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Descriptor::Console => out.write_str("CON:"),
            Descriptor::CardReader => out.write_str("CR:"),
            Descriptor::Printer => out.write_str("PR:"),
            Descriptor::Null => out.write_str("NULL:"),
            Descriptor::Tape(drive) => write!(out, "MAG{drive}:"),
            Descriptor::File(name) => out.write_str(name),
        }
    }
}
