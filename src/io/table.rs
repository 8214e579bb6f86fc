//! The table of open channels: how a file gets into it, and how it leaves.

use super::{Channel, Io, Mode};
use crate::error::{Note, Result};
use crate::read::CardReader;
use crate::units::{Lu, Shared, failure, share};
use std::rc::Rc;

impl Io {
    /// Enters a channel in the table, and gives it its number.
    pub fn open(&mut self, mut channel: Channel) -> Rc<Channel> {
        self.opened += 1;
        channel.number = self.opened;
        channel.quota = Some(self.units.log.quota());
        let channel = Rc::new(channel);
        self.channels.push(channel.clone());
        channel
    }

    /// Those that the program has opened and not closed, earliest first.
    #[inline]
    pub fn channels(&self) -> &[Rc<Channel>] {
        &self.channels
    }

    pub fn numbered(&self, number: u32) -> Option<&Rc<Channel>> {
        self.channels.iter().rfind(|channel| channel.number == number)
    }

    pub fn named(&self, name: &str) -> Option<&Rc<Channel>> {
        self.channels.iter().find(|channel| channel.name == name)
    }

    /// The program has closed a file, so what it wrote takes the place of the old contents. If
    /// this fails, the file is still open.
    pub fn close(&mut self, channel: &Channel) -> Result<()> {
        channel.write_out()?;
        if channel.mode != Mode::Input
            && let Some(path) = &channel.unit.path
        {
            self.units.volume.finish_revision(path).map_err(|why| failure(&channel.name, &why))?;
        }
        self.remove(channel);
        Ok(())
    }

    /// Gives up a file that the program has not closed. The end of the job will decide what becomes
    /// of its old contents.
    pub fn release(&mut self, channel: &Channel) -> Result<()> {
        let written = channel.write_out();
        self.remove(channel);
        written
    }

    /// Releases every file, even if one fails.
    pub fn release_all(&mut self) -> Result<()> {
        self.channels.clone().iter().map(|channel| self.release(channel)).fold(Ok(()), Result::and)
    }

    fn remove(&mut self, channel: &Channel) {
        channel.note_closed();
        self.warnings.extend(channel.take_warning());
        self.channels.retain(|other| other.number != channel.number);
    }

    /// Gives the host every line that has been ended, even if one file fails.
    pub fn flush(&self) -> Result<()> {
        self.channels.iter().map(|channel| channel.flush()).fold(self.units.flush(), Result::and)
    }

    /// The channel of a logical unit, for LISP 1.5's own functions. It is never closed.
    pub fn of_unit(&mut self, lu: Lu) -> Result<Rc<Channel>> {
        if lu == Lu::READER {
            return Ok(self.reader.clone());
        }
        if let Some(channel) = self.unit_channels.get(&lu) {
            return Ok(channel.clone());
        }
        let channel = Channel::new(&format!("unit {lu}"), self.units.unit(lu)?.clone(), Mode::Both);
        let channel = Rc::new(channel.of_cards(self.given_columns));
        self.unit_channels.insert(lu, channel.clone());
        Ok(channel)
    }

    /// Makes unit 5 a device, such as the console's keyboard.
    pub fn attach_reader(&mut self, name: &str, device: Shared) {
        self.units.attach(Lu::READER, name, device);
        self.warnings.extend(self.reader.take_warning());
        self.reader = Io::reader_of(&self.units, self.given_columns);
    }

    /// Makes unit 5 the deck that is being run. A card that the program reads is not run as well.
    pub fn attach_deck(&mut self, reader: &CardReader) {
        self.attach_reader(&reader.deck.name, share(reader.clone()));
        self.reader.add_deck(reader.clone());
    }

    /// The warnings that channels have had to give since this was last asked.
    pub fn take_warnings(&mut self) -> Vec<Note> {
        let channels =
            self.channels.iter().chain(self.unit_channels.values()).chain([&self.reader]);
        self.warnings.extend(channels.filter_map(|channel| channel.take_warning()));
        std::mem::take(&mut self.warnings)
    }
}
