//! Objects too big for a block come from the system allocator, with their mark in front of them.
#![allow(unsafe_code)]

use crate::thread::per_thread;
use std::alloc::{self, Layout};
use std::cell::RefCell;
use std::ptr::NonNull;

#[repr(C, align(16))]
struct Header {
    size: usize,
    /// Its place in `objects`.
    index: u32,
    is_marked: bool,
}

per_thread!(fn objects() -> RefCell<Vec<NonNull<Header>>> = RefCell::new(Vec::new()));

fn layout(size: usize) -> Layout {
    Layout::from_size_align(size.saturating_add(size_of::<Header>()), align_of::<Header>())
        .unwrap_or_else(|_| super::out_of_memory())
}

fn header_of(address: usize) -> NonNull<Header> {
    // SAFETY: callers pass the address of a large object, which follows its header.
    unsafe { NonNull::new_unchecked(address as *mut Header).sub(1) }
}

fn fields(mut header: NonNull<Header>) -> &'static mut Header {
    // SAFETY: the object is not yet freed, and no two of these references are used at once.
    unsafe { header.as_mut() }
}

fn adopt(memory: *mut u8, size: usize) -> NonNull<u8> {
    let header = NonNull::new(memory).unwrap_or_else(|| super::out_of_memory()).cast::<Header>();
    let mut objects = objects().borrow_mut();
    let index = objects.len() as u32;
    objects.push(header);
    // SAFETY: the memory has room for the header and the object.
    unsafe {
        header.write(Header { size, index, is_marked: false });
        header.add(1).cast()
    }
}

fn disown(header: NonNull<Header>) {
    let (mut objects, index) = (objects().borrow_mut(), fields(header).index);
    objects.swap_remove(index as usize);
    if let Some(&moved) = objects.get(index as usize) {
        fields(moved).index = index;
    }
}

pub fn allocate(size: usize) -> NonNull<u8> {
    // SAFETY: the size is not zero.
    adopt(unsafe { alloc::alloc(layout(size)) }, size)
}

/// Resizes an object, which then counts as new.
pub fn reallocate(address: usize, size: usize) -> NonNull<u8> {
    let header = header_of(address);
    disown(header);
    let old_layout = layout(fields(header).size);
    // SAFETY: it was allocated with that layout.
    adopt(unsafe { alloc::realloc(header.as_ptr().cast(), old_layout, layout(size).size()) }, size)
}

pub fn free(address: usize) {
    let header = header_of(address);
    disown(header);
    deallocate(header);
}

fn deallocate(header: NonNull<Header>) {
    // SAFETY: it was allocated with that layout, and is no longer listed.
    unsafe { alloc::dealloc(header.as_ptr().cast(), layout(fields(header).size)) };
}

/// Marks an object, and tells whether that is news.
pub fn mark(address: usize) -> bool {
    !std::mem::replace(&mut fields(header_of(address)).is_marked, true)
}

pub fn is_marked(address: usize) -> bool {
    fields(header_of(address)).is_marked
}

pub fn clear_marks() {
    objects().borrow().iter().for_each(|&header| fields(header).is_marked = false);
}

/// Frees what is unmarked, and gives the size of the rest.
pub fn sweep() -> usize {
    let (mut kept, mut bytes) = (0, 0);
    objects().borrow_mut().retain(|&header| {
        let is_live = fields(header).is_marked;
        if is_live {
            fields(header).index = kept;
            kept += 1;
            bytes += fields(header).size;
        } else {
            deallocate(header);
        }
        is_live
    });
    bytes
}

pub fn free_all() {
    objects().take().into_iter().for_each(deallocate);
}
