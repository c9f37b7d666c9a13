"""Spreadsheets in the format ods."""

import zipfile


def ods_cell(value, repeats=1):
    """A number, a text, or the attributes of a cell and the text that it shows."""
    if value is None:
        attributes, shown = "", ""
    elif isinstance(value, tuple):
        attributes, shown = value
    elif isinstance(value, str):
        attributes, shown = 'office:value-type="string"', value
    else:
        attributes, shown = f'office:value-type="float" office:value="{value}"', f"{value:.0f}"
    text = f"<text:p>{shown}</text:p>" if shown else ""
    return f'<table:table-cell table:number-columns-repeated="{repeats}" {attributes}>{text}</table:table-cell>'


def ods_row(*cells, repeats=1):
    """As LibreOffice writes it, with empty cells up to the last column."""
    written = "".join(map(ods_cell, cells)) + ods_cell(None, 1000)
    return f'<table:table-row table:number-rows-repeated="{repeats}">{written}</table:table-row>'


def ods_content(sheets):
    """`sheets` has the rows of each sheet by its name."""
    end = ods_row(repeats=1_000_000)
    tables = "".join(f'<table:table table:name="{name}">{rows}{end}</table:table>' for name, rows in sheets.items())
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return f"<office:document-content>{body}</office:document-content>"


def write_ods(path, sheets):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", ods_content(sheets))
