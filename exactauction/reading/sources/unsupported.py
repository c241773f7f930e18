"""Formats that we know and do not read."""

import re

from exactauction.base.errors import InputError

_SAVE = "save it as xlsx or CSV"
_BIDS = "write its entries as CSV under the header bidder,item,value"
_EXPORT = "load it there, and write it as CSV"
# How the file begins, what it is, and the way out.
_FORMATS = (
    (rb"\xd0\xcf\x11\xe0", "an old or encrypted workbook", "save it as plain xlsx or CSV"),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument (ODS) file", _SAVE),
    (rb"PK\x03\x04.*Index/Document\.iwa", "a Numbers document", _SAVE),
    (rb"PK\x03\x04.*xl/(?:_rels/)?workbook\.bin", "a binary (xlsb) workbook", _SAVE),
    (rb"(?i:%%MatrixMarket)", "a Matrix Market file", f"{_BIDS}, or use scipy.io.mmread in Python"),
    (
        rb"(?:(?:c\b[^\n]*+|\s*?)\n)*+p +(?:asn|min|max|edge|sp|mat) +\d+ +\d",
        "a DIMACS file",
        _BIDS,
    ),
    (rb"(?:%[^\n]*+\n|\s)*+(?i:@relation\s)", "a Weka (ARFF) file", _EXPORT),
    (rb"\x93NUMPY|PK\x03\x04.{26}[\w.]+\.npy", "a file of NumPy's", "use numpy.savetxt"),
    (rb"ARROW1|FEA1", "an Arrow (Feather) file", "write it as Parquet or CSV"),
    (rb"\x80[\x02-\x05]", "a Python pickle", _EXPORT),
    (rb"RD[AX][23]\n|X\n\0\0\0", "a data file of R's", _EXPORT),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _EXPORT),
    (rb"<stata_dta>", "a Stata file", _EXPORT),
    (rb"\$FL[23]@", "an SPSS file", _EXPORT),
    (rb"\x89HDF\r\n", "an HDF5 file", "write the table as CSV"),
    (rb"SQLite format 3\0", "an SQLite database", "export the table as CSV"),
    (rb"%PDF-", "a PDF", "export the table from its source as CSV"),
    (rb"(?:\xef\xbb\xbf)?\s*<(?i:\?xml|!doctype|html|table)\b", "HTML or XML", _SAVE),
    (rb"\x28\xb5\x2f\xfd", "compressed by Zstandard", "unpack it first"),
    (rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar(?:\0|  \0)", "a 7z, RAR or tar archive", "unpack it first"),
)


def refuse_unsupported(data: bytes) -> None:
    """Name a format that we do not read, with the way out."""
    for start, name, way_out in _FORMATS:
        if re.match(start, data[:8192], re.DOTALL):
            raise InputError(f"is {name}, which we do not read; {way_out}")
