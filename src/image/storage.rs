//! Where an image is kept: in a file of its own, or on a tape as blocks and then a mark.

use super::MAGIC;
use crate::error::{Code, Result};
use crate::units::{Descriptor, Device, Record, Tape, Transfer, Units, Volume, failure};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const BLOCK_BYTES: usize = 8192;

fn locate(volume: &Volume, name: &str) -> io::Result<PathBuf> {
    let descriptor: Descriptor = name.parse().map_err(io::Error::other)?;
    volume.locate(&descriptor)?.ok_or_else(|| io::Error::other("an image needs a file or a tape"))
}

/// Replaces a file, or the whole of a tape, all at once.
pub fn write(units: &Units, name: &str, bytes: &[u8]) -> Result<()> {
    let written = locate(&units.volume, name).and_then(|path| {
        if !Units::is_tape(&path) {
            return units.replace_file(&path, bytes);
        }
        units.vacate(&path)?;
        units.volume.replace_with(&path, |file| write_blocks(&mut Tape::new(file), bytes))
    });
    written.map_err(|why| failure(name, &why))
}

pub fn write_blocks(tape: &mut dyn Device, bytes: &[u8]) -> io::Result<()> {
    bytes.chunks(BLOCK_BYTES).try_for_each(|block| tape.write(block))?;
    tape.write_mark()?;
    tape.flush()
}

/// The blocks up to the next mark, side by side.
pub fn read_blocks(tape: &mut dyn Device) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Record::Data(block) = tape.read_block(Transfer::Bytes)? {
        bytes.extend(block);
    }
    Ok(bytes)
}

pub fn read(volume: &Volume, name: &str) -> Result<Vec<u8>> {
    let bytes = locate(volume, name).and_then(|path| {
        if holds_blocks(volume, &path)? {
            read_blocks(&mut Tape::new(volume.open(&path, false)?))
        } else {
            volume.read(&path)
        }
    });
    bytes.map_err(|why| failure(name, &why))
}

/// Earlier releases wrote a bare image even under a tape's name.
fn holds_blocks(volume: &Volume, path: &Path) -> io::Result<bool> {
    Ok(Units::is_tape(path) && !MAGIC.starts_with(&first_bytes(volume, path)?))
}

fn first_bytes(volume: &Volume, path: &Path) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    volume.open(path, false)?.take(MAGIC.len() as u64).read_to_end(&mut start)?;
    Ok(start)
}

/// Fails if a file is there that `write` would destroy, and that is more than an image.
pub fn check_replaceable(volume: &Volume, name: &str) -> Result<()> {
    let is_replaceable = locate(volume, name).and_then(|path| {
        if !volume.exists(&path) {
            return Ok(true);
        }
        if !holds_blocks(volume, &path)? {
            return Ok(MAGIC.starts_with(&first_bytes(volume, &path)?));
        }
        let mut tape = Tape::new(volume.open(&path, false)?);
        let is_image = read_blocks(&mut tape)?.starts_with(MAGIC);
        Ok(is_image && tape.read_block(Transfer::Skip)? == Record::End)
    });
    if is_replaceable.map_err(|why| failure(name, &why))? {
        return Ok(());
    }
    Err(Code::Unit.error(format!(
        "cannot save the image in {name}: it would overwrite a file that is no image"
    )))
}
