//! A buffered file or pipe.
//!
//! Standard output is buffered even where Lua flushes each line. To keep what others see in order,
//! it is flushed before any other stream reaches the system.

use super::device::{Device, bad_descriptor};
use koinec_runtime::search::find_byte;
use koinec_runtime::{Str, heap, host, keep_for_thread};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::os::fd::AsFd;
use std::process::{Child, ExitStatus};
use std::rc::{Rc, Weak};

pub const BUFFER_SIZE: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Buffering {
    None,
    Full,
    Line,
    /// The device is the host's, and has the only buffer.
    Host,
}

pub struct Stream {
    /// Streams are numbered as they are opened.
    number: u64,
    /// None once it is closed.
    file: RefCell<Option<Device>>,
    child: Cell<Option<Child>>,
    is_writable: bool,
    buffering: Cell<Buffering>,
    /// What was read ahead, and how much of that is consumed. At most one buffer is in use.
    input: RefCell<Vec<u8>>,
    consumed: Cell<usize>,
    output: RefCell<Vec<u8>>,
}

pub struct Standard {
    pub input: Rc<Stream>,
    pub output: Rc<Stream>,
    pub error: Rc<Stream>,
}

thread_local! {
    static STANDARD: &'static Standard = keep_for_thread(Standard::open());
    /// The streams that may need a flush at exit, by number.
    static WRITABLE: RefCell<BTreeMap<u64, Weak<Stream>>> = const { RefCell::new(BTreeMap::new()) };
    static NEXT_NUMBER: Cell<u64> = const { Cell::new(0) };
}

#[inline]
pub fn standard() -> &'static Standard {
    STANDARD.with(|standard| *standard)
}

/// As at the exit of a C program, errors go unreported. It also runs when an allocation has failed,
/// so it makes none, and no buffer is ever borrowed during one.
pub fn flush_all() {
    drop(standard().output.flush());
    WRITABLE.with(|all| {
        let Ok(all) = all.try_borrow() else { return };
        all.values().filter_map(Weak::upgrade).for_each(|stream| drop(stream.flush()));
    });
}

/// Fails if the text cannot grow so much.
fn append(text: &mut Vec<u8>, bytes: &[u8]) -> io::Result<()> {
    if text.len() + bytes.len() > Str::MAX_LEN || !heap::try_reserve(text, bytes.len()) {
        return Err(io::ErrorKind::OutOfMemory.into());
    }
    text.extend_from_slice(bytes);
    Ok(())
}

impl Standard {
    fn open() -> Standard {
        let output = if io::stdout().is_terminal() { Buffering::Line } else { Buffering::Full };
        Standard {
            input: Stream::standard(io::stdin(), Device::HostInput, Buffering::Full),
            output: Stream::standard(io::stdout(), Device::HostOutput, output),
            error: Stream::standard(io::stderr(), Device::HostError, Buffering::None),
        }
    }
}

impl Stream {
    pub fn new(file: File, is_writable: bool, child: Option<Child>) -> Rc<Stream> {
        Stream::with(Some(Device::File(file)), is_writable, child)
    }

    fn standard(handle: impl AsFd, of_host: Device, buffering: Buffering) -> Rc<Stream> {
        let is_writable = !matches!(of_host, Device::HostInput);
        if host::is_hosted() {
            let stream = Stream::with(Some(of_host), is_writable, None);
            stream.buffering.set(Buffering::Host);
            return stream;
        }
        let file = handle.as_fd().try_clone_to_owned().ok().map(|fd| Device::File(fd.into()));
        let stream = Stream::with(file, is_writable, None);
        stream.buffering.set(buffering);
        stream
    }

    fn with(file: Option<Device>, is_writable: bool, child: Option<Child>) -> Rc<Stream> {
        let stream = Rc::new(Stream {
            number: NEXT_NUMBER.replace(NEXT_NUMBER.get() + 1),
            file: RefCell::new(file),
            child: Cell::new(child),
            is_writable,
            buffering: Cell::new(Buffering::Full),
            input: RefCell::default(),
            consumed: Cell::new(0),
            output: RefCell::default(),
        });
        if is_writable {
            WRITABLE.with_borrow_mut(|all| all.insert(stream.number, Rc::downgrade(&stream)));
        }
        stream
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        self.file.borrow().is_some()
    }

    pub fn is_standard(&self) -> bool {
        let Standard { input, output, error } = standard();
        [input, output, error].iter().any(|stream| stream.number == self.number)
    }

    /// The one way to the system.
    fn with_file<R>(&self, action: impl FnOnce(&mut Device) -> io::Result<R>) -> io::Result<R> {
        if self.number != standard().output.number {
            drop(standard().output.flush());
        }
        action(self.file.borrow_mut().as_mut().ok_or_else(bad_descriptor)?)
    }

    /// Adds to the buffer. [`Stream::end_write`] must follow the last piece.
    #[inline]
    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let mut output = self.output.borrow_mut();
        if output.is_empty() || output.len() + bytes.len() > BUFFER_SIZE {
            drop(output);
            return self.write_afresh(bytes);
        }
        output.extend_from_slice(bytes);
        Ok(())
    }

    #[inline(never)]
    fn write_afresh(&self, bytes: &[u8]) -> io::Result<()> {
        if !self.is_writable {
            return if bytes.is_empty() { Ok(()) } else { Err(bad_descriptor()) };
        }
        self.pass_on()?;
        self.give_back_input()?;
        if bytes.len() >= BUFFER_SIZE {
            return self.with_file(|file| file.write_all(bytes));
        }
        let mut output = self.output.take();
        output.reserve_exact(BUFFER_SIZE);
        output.extend_from_slice(bytes);
        self.output.replace(output);
        Ok(())
    }

    #[inline]
    pub fn end_write(&self) -> io::Result<()> {
        match self.buffering.get() {
            Buffering::Full => Ok(()),
            Buffering::Line if !self.output.borrow().contains(&b'\n') => Ok(()),
            Buffering::Line | Buffering::None | Buffering::Host => self.pass_on(),
        }
    }

    pub fn set_buffering(&self, buffering: Buffering) {
        if self.buffering.get() != Buffering::Host {
            self.buffering.set(buffering);
        }
    }

    pub fn flush(&self) -> io::Result<()> {
        self.pass_on()?;
        self.file.borrow_mut().as_mut().map_or(Ok(()), Device::flush)
    }

    /// Empties the buffer into the device.
    fn pass_on(&self) -> io::Result<()> {
        let mut output = self.output.borrow_mut();
        if output.is_empty() {
            return Ok(());
        }
        let result = self.with_file(|file| file.write_all(&output));
        output.clear();
        result
    }

    /// Moves the file back to where the script has read to.
    fn give_back_input(&self) -> io::Result<()> {
        let unread = self.input.borrow().len() - self.consumed.get();
        if unread > 0 {
            self.with_file(|file| file.seek_relative(-(unread as i64)))?;
        }
        self.input.borrow_mut().clear();
        self.consumed.set(0);
        Ok(())
    }

    pub fn seek(&self, target: SeekFrom) -> io::Result<u64> {
        self.flush()?;
        self.give_back_input()?;
        self.with_file(|file| file.seek(target))
    }

    /// Shows `take` the next bytes, which are none only at the end. It says how many it consumes.
    #[inline]
    pub fn read<R>(&self, take: impl FnOnce(&[u8]) -> (usize, R)) -> io::Result<R> {
        if self.consumed.get() == self.input.borrow().len() {
            self.read_ahead()?;
        }
        let (count, result) = take(&self.input.borrow()[self.consumed.get()..]);
        self.consumed.update(|consumed| consumed + count);
        Ok(result)
    }

    #[inline(never)]
    fn read_ahead(&self) -> io::Result<()> {
        self.flush()?;
        let mut input = self.input.borrow_mut();
        input.resize(BUFFER_SIZE, 0);
        let count = self.with_file(|file| file.read(&mut input));
        input.truncate(*count.as_ref().unwrap_or(&0));
        self.consumed.set(0);
        count.map(drop)
    }

    /// Appends bytes to `text` until it has `limit`, or the stream ends.
    pub fn read_up_to(&self, limit: usize, text: &mut Vec<u8>) -> io::Result<()> {
        let mut has_ended = false;
        while !has_ended && text.len() < limit {
            has_ended = self.read(|bytes| {
                let count = bytes.len().min(limit - text.len());
                (count, append(text, &bytes[..count]).map(|()| bytes.is_empty()))
            })??;
        }
        Ok(())
    }

    /// Shows `make` the next line with its line break, or nothing at the end.
    pub fn read_line<R>(&self, make: impl Fn(&[u8]) -> io::Result<R>) -> io::Result<R> {
        let mut start = Vec::new();
        loop {
            let line = self.read(|bytes| match find_byte(bytes, b'\n') {
                Some(end) if start.is_empty() => (end + 1, Some(make(&bytes[..=end]))),
                end => {
                    let count = end.map_or(bytes.len(), |end| end + 1);
                    let appended = append(&mut start, &bytes[..count]);
                    let is_last = end.is_some() || count == 0 || appended.is_err();
                    (count, is_last.then(|| appended.and_then(|()| make(&start))))
                }
            })?;
            if let Some(line) = line {
                return line;
            }
        }
    }

    /// Gives the status of the process at the other end, if there is one.
    pub fn close(&self) -> io::Result<Option<ExitStatus>> {
        let (flushed, child) = (self.flush(), self.child.take());
        if child.is_some() {
            drop(standard().output.flush());
        }
        WRITABLE.with_borrow_mut(|all| all.remove(&self.number));
        self.file.take();
        self.input.take();
        self.output.take();
        self.consumed.set(0);
        match child {
            Some(mut child) => child.wait().map(Some),
            None => flushed.map(|()| None),
        }
    }
}
