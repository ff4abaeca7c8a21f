//! What a stream reads from or writes to.

use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};

/// A guest uses its host's standard streams, so that what both write stays in order, and what
/// the guest does not read is left for the host.
pub enum Device {
    File(File),
    HostInput,
    HostOutput,
    HostError,
}

impl Read for Device {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Device::File(file) => file.read(buffer),
            Device::HostInput => {
                drop(io::stdout().flush());
                let mut input = io::stdin().lock();
                let mut lines = input.fill_buf()?.split_inclusive(|&byte| byte == b'\n');
                let count = lines.next().unwrap_or_default().read(buffer)?;
                input.consume(count);
                Ok(count)
            }
            Device::HostOutput | Device::HostError => Err(bad_descriptor()),
        }
    }
}

impl Write for Device {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Device::File(file) => file.write(bytes),
            Device::HostInput => Err(bad_descriptor()),
            Device::HostOutput => io::stdout().write(bytes),
            Device::HostError => io::stderr().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if matches!(self, Device::HostOutput) { io::stdout().flush() } else { Ok(()) }
    }
}

impl Seek for Device {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        match self {
            Device::File(file) => file.seek(target),
            _ => Err(io::ErrorKind::NotSeekable.into()),
        }
    }
}

pub fn bad_descriptor() -> io::Error {
    io::Error::from_raw_os_error(koinec_runtime::system::EBADF)
}
