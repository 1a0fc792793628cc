//! What kind of file some bytes are, by how they start.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signature {
    Parquet,
    /// A workbook of Excel 2007 on or of LibreOffice, or any other archive.
    Zip,
    /// A workbook of Excel 97 to 2003, or an encrypted one.
    Compound,
    /// The name of the compression.
    Compressed(&'static str),
    /// What it is, with its article.
    Other(&'static str),
}

const SIGNATURES: &[(&[u8], Signature)] = &[
    (b"PAR1", Signature::Parquet),
    (b"PK\x03\x04", Signature::Zip),
    (b"PK\x05\x06", Signature::Zip),
    (b"\xd0\xcf\x11\xe0", Signature::Compound),
    (b"\x1f\x8b", Signature::Compressed("gzip")),
    (b"BZh91AY", Signature::Compressed("bzip2")),
    (b"\xfd7zXZ\0", Signature::Compressed("xz")),
    (b"\x28\xb5\x2f\xfd", Signature::Compressed("zstd")),
    (b"\x04\x22\x4d\x18", Signature::Compressed("lz4")),
    (b"7z\xbc\xaf", Signature::Compressed("7-Zip")),
    (b"ARROW1", Signature::Other("an Arrow IPC (Feather) file")),
    (b"FEA1", Signature::Other("a Feather file")),
    (b"\xff\xff\xff\xff", Signature::Other("an Arrow IPC stream")),
    (b"PARE", Signature::Other("an encrypted Parquet file")),
    (b"\x89HDF", Signature::Other("an HDF5 file")),
    (b"MATLAB 5.0 MAT", Signature::Other("a MATLAB file")),
    (b"MATLAB 7.3 MAT", Signature::Other("a MATLAB file")),
    (b"\x93NUMPY", Signature::Other("a NumPy array")),
    (b"\x80\x04\x95", Signature::Other("a Python pickle")),
    (b"\x80\x05\x95", Signature::Other("a Python pickle")),
    (b"SQLite format 3", Signature::Other("an SQLite database")),
    (b"%PDF-", Signature::Other("a PDF document")),
    (b"{\\rtf", Signature::Other("a document in rich text")),
    (b"<?xml", Signature::Other("an XML document")),
    (b"<!DOCTYPE", Signature::Other("a web page")),
    (b"<html", Signature::Other("a web page")),
    (b"version https://git-lfs", Signature::Other("a Git LFS pointer (run `git lfs pull`)")),
];

impl Signature {
    /// `None` for what may be plain text.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)).map(|known| known.1)
    }

    /// Why such a file cannot be read where `wanted` is, and what to do.
    pub fn complaint(self, wanted: &str) -> String {
        let what = match self {
            Self::Compressed(name) => return format!("is compressed with {name}: unpack it first"),
            Self::Parquet => "a Parquet file",
            Self::Zip => "a workbook or a zip archive",
            Self::Compound => "an Office document",
            Self::Other(what) => what,
        };
        format!("is {what}, and effcap needs {wanted} here")
    }
}
