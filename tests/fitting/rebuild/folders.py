"""Small folders of made-up measurements."""

import csv


def write_csv(folder, name, columns, rows=()):
    with (folder / name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([columns.split(), *rows])
