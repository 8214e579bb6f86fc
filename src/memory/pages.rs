//! Advice to the host about the pages under ISPACE.

/// Asks for large pages under words that are about to be filled. Otherwise a quarter of the time
/// to read a large deck goes in page faults. It is only advice, and may be refused.
#[cfg(target_os = "linux")]
pub(super) fn prefer_large(words: &mut [i32]) {
    const LARGE_PAGE: usize = 2 << 20;
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(words);
    let before = bytes.as_ptr().align_offset(LARGE_PAGE).min(bytes.len());
    let length = (bytes.len() - before) / LARGE_PAGE * LARGE_PAGE;
    if length > 0 {
        let pages = &mut bytes[before..before + length];
        debug_assert!(pages.as_ptr().addr().is_multiple_of(LARGE_PAGE));
        // SAFETY: these are whole pages of our own, and this advice changes none of their contents.
        unsafe { libc::madvise(pages.as_mut_ptr().cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn prefer_large(_words: &mut [i32]) {}
