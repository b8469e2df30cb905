//! ZIP, LHA and gzip archives, which may hold the files of any computer.

use super::unpacked::{MOST_BYTES, Unpacked, latin1, too_much};
use super::{Disk, System, damage, has_suffix};
use crate::storage::DiskFormat;
use std::io::{self, Cursor, Read};
use std::path::Path;

const GZIP_SIGNATURE: &[u8] = b"\x1F\x8B";

pub const ARCHIVE_FORMATS: &[DiskFormat] = &[
    DiskFormat {
        title: "a ZIP archive",
        signatures: &[(0, b"PK\x03\x04"), (0, b"PK\x05\x06")],
        suffixes: &["zip"],
        takes_any_suffix: false,
        open: open_zip,
    },
    DiskFormat {
        title: "an LHA archive",
        signatures: &[(2, b"-lh"), (2, b"-lz")],
        suffixes: &["lha", "lzh"],
        takes_any_suffix: false,
        open: open_lha,
    },
    DiskFormat {
        title: "a gzip archive",
        signatures: &[(0, GZIP_SIGNATURE)],
        suffixes: &["gz"],
        takes_any_suffix: false,
        open: open_gzip,
    },
];

fn open_zip(path: &Path, bytes: Vec<u8>) -> io::Result<Disk> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|_| damage("it is not a whole ZIP archive"))?;
    let mut files = Unpacked::new(path);
    files.make_room(archive.decompressed_size().and_then(|size| size.try_into().ok()).unwrap_or(0))?;
    for index in 0..archive.len() {
        let name = archive.name_for_index(index).and_then(Result::ok).unwrap_or_default().into_owned();
        if name.ends_with(['/', '\\']) {
            files.add_folder(&name)?;
            continue;
        }
        let contents = match archive.by_index(index) {
            Ok(file) => files.make_room(file.size()).map(|()| exactly(file.size(), file))?,
            Err(error) => Err(io::Error::other(error)),
        };
        files.add(&name, false, contents)?;
    }
    Ok(files.into_archive(&System::ARCHIVE))
}

fn open_lha(path: &Path, bytes: Vec<u8>) -> io::Result<Disk> {
    let mut archive = delharc::LhaDecodeReader::new(&bytes[..]).map_err(|_| damage("it is not an LHA archive"))?;
    let mut files = Unpacked::new(path);
    loop {
        let (name, length) = (lha_name(archive.header()), archive.len());
        files.make_room(length)?;
        if archive.header().is_directory() {
            files.add_folder(&name)?;
        } else {
            let contents = exactly(length, &mut archive);
            files.add(&name, false, contents.and_then(|bytes| Ok(archive.crc_check().map(|_| bytes)?)))?;
        }
        let has_more = archive.next_file();
        if has_more.is_err() {
            files.add("the rest", false, Err(damage("it is damaged or cut short")))?;
        }
        if !has_more.unwrap_or(false) {
            return Ok(files.into_archive(&System::ARCHIVE));
        }
    }
}

/// A `.gz` file is an archive of one file. With any other suffix, such as `.adz`, it is opened as what it unpacks to.
fn open_gzip(path: &Path, bytes: Vec<u8>) -> io::Result<Disk> {
    if !bytes.starts_with(GZIP_SIGNATURE) {
        return Err(damage("it is not a gzip archive"));
    }
    let packed_as = flate2::read::GzDecoder::new(&bytes[..]).header().and_then(|header| header.filename()).map(latin1);
    let plain = gunzipped(bytes)?;
    if !has_suffix(path, &["gz"]) {
        let is_packed_twice = plain.starts_with(GZIP_SIGNATURE);
        return if is_packed_twice { Err(damage("it lies too deep in archives")) } else { Disk::of(path, plain) };
    }
    // The file goes by the archive's name, or by the name that it was packed under if only that has a suffix.
    let (stem, mut files) = (path.file_stem().unwrap_or_default().to_string_lossy(), Unpacked::new(path));
    let name = packed_as.filter(|old| old.contains('.') && !stem.contains('.')).unwrap_or(stem.into());
    files.add(&name, false, Ok(plain))?;
    Ok(files.into_archive(&System::ARCHIVE))
}

fn gunzipped(archive: Vec<u8>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = flate2::read::MultiGzDecoder::new(&archive[..]).take(MOST_BYTES + 1).read_to_end(&mut bytes);
    read.map_err(|_| damage("it is damaged or cut short"))?;
    if bytes.len() as u64 > MOST_BYTES { Err(too_much()) } else { Ok(bytes) }
}

/// An Amiga puts a file's comment after its name, with a zero between them.
fn lha_name(header: &delharc::LhaHeader) -> String {
    let mut header = header.clone();
    header.filename = crate::storage::until_zero(&header.filename).into();
    unescaped(&header.parse_pathname_to_str())
}

/// No more is unpacked than a file has said that it holds.
fn exactly(length: u64, file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(length + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == length { Ok(bytes) } else { Err(damage("its length is wrong")) }
}

/// The bytes above 127 of a name in an LHA archive come as `%e9`. On an Amiga they were Latin-1.
fn unescaped(name: &str) -> String {
    let mut parts = name.split('%');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
        Some(byte @ 0xA0..) => format!("{text}{}{}", char::from(byte), &part[2..]),
        _ => format!("{text}%{part}"),
    })
}
