"""One small matrix, written in many ways."""

import io

import numpy as np
import openpyxl

from sdls_core import read_matrix

SDPA = '"a comment\n2 = mDIM\n2\n{2, -1}\n1 2\n0 1 1 2 -3\n1 1 1 1 1\n1 2 1 1 1\n2 1 2 2 1.0D0\n'
M = np.array([[1, 0.9, -0.35], [0.9, 1, 0.6], [-0.35, 0.6, 1]])
NAMES = ["Gold", "Oil", "Bonds"]
BODY = "Gold,1,0.9,-0.35\nOil,0.9,1,0.6\nBonds,-0.35,0.6,1\n"
CSV = ",Gold,Oil,Bonds\n" + BODY
BARE = "1,0.9,-0.35\n0.9,1,0.6\n-0.35,0.6,1\n"


def read(text, **options):
    return read_matrix(io.BytesIO(text.encode() if isinstance(text, str) else text), **options)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for place, value in cells.items():
            sheet.cell(*place, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


def table(values=M, top=1, left=1):
    cells = {(top + 1 + i, left + 1 + j): float(value) for (i, j), value in np.ndenumerate(values)}
    for at, name in enumerate(NAMES, 1):
        cells[top, left + at] = cells[top + at, left] = name
    return cells


LABELLED = {
    "old Mac line ends": CSV.replace("\n", "\r"),
    "sep hint": "sep=;\n" + CSV.replace(",", ";"),
    "spaces after commas": CSV.replace(",", ", "),
    "bars": CSV.replace(",", "|"),
    "trailing separators": CSV.replace("\n", ",,\n"),
    "indented table": "Title\n" + "".join(f",,{line}\n" for line in CSV.splitlines()),
    "titles and notes with numbers": "Report,2026\nN,250\n" + CSV + "\nN,250\n* p < .05\n",
    "quoted decimal commas": ',Gold,Oil,Bonds\nGold,1,"0,9","-0,35"\nOil,"0,9",1,"0,6"\nBonds,"-0,35","0,6",1',
    "accounting": CSV.replace("-0.35", "(0.35)"),
    "percent with space": ";Gold;Oil;Bonds\nGold;100 %;90 %;−35,0 %\nOil;90 %;100 %;60 %\nBonds;−35,0 %;60 %;100 %",
    "names last": "Gold,Oil,Bonds,name\n1,0.9,-0.35,Gold\n0.9,1,0.6,Oil\n-0.35,0.6,1,Bonds",
    "pairs, value first": "r,a,b\n0.9,Gold,Oil\n-0.35,Gold,Bonds\n0.6,Oil,Bonds",
    "a row of units": CSV.replace("Bonds\n", "Bonds\n,-,-,-\n", 1),
    "full-width letters": CSV.replace("\nGold", "\nＧｏｌｄ").replace("0.6", "０．６"),
    "row labels only": BODY,
    "row labels under a title": "Correlations\n" + BODY + "Source: desk\n",
    "row labels, lower": "Gold,1\nOil,0.9,1\nBonds,-0.35,0.6,1",
    "header over a title": "Correlations 2026\n\nGold,Oil,Bonds\n" + BARE,
    "header, no diagonal": "Gold,Oil,Bonds\n0.9\n-0.35,0.6",
    "default index": ",Gold,Oil,Bonds\n0,1,0.9,-0.35\n1,0.9,1,0.6\n2,-0.35,0.6,1",
    "upper": ",Gold,Oil,Bonds\nGold,1,0.9,-0.35\nOil,,1,0.6\nBonds,,,1",
    "upper, no diagonal": ",Gold,Oil,Bonds\nGold,,0.9,-0.35\nOil,,,0.6\nBonds,,,",
    "lower, no diagonal": ",Gold,Oil,Bonds\nGold,,,\nOil,0.9,,\nBonds,-0.35,0.6,",
    "R dist": "       Gold  Oil\nOil    0.90\nBonds -0.35  0.6",
    "upper between spaces": "Gold Oil Bonds\nGold 1 .9 -.35\nOil 1 .6\nBonds 1",
    "R prompt": "> cor(x)\n  Gold Oil Bonds\nGold 1.00 0.9 -0.35\nOil    0.90 1.0  0.60\nBonds -0.35 0.6  1.00\n>",
    "knitr": "##   Gold Oil Bonds\n## Gold 1 0.9 -0.35\n## Oil 0.9 1 0.6\n## Bonds -0.35 0.6 1",
    "R wrapped": "  Gold Oil\nGold 1 .9\nOil .9 1\nBonds -.35 .6\n  Bonds\nGold -.35\nOil .6\nBonds 1",
    "means below": CSV + "Mean,0.1,0.2,0.3\nSD,1,2,3\n",
    "journal, short": "Variable,(1),(2)\n(1) Gold,,\n(2) Oil,.90**,\n(3) Bonds,-.35*,.60",
    "journal, numbers apart": ",,1,2,3\n1,Gold,-,,\n2,Oil,.9,-,\n3,Bonds,-.35,.6,-",
    "journal between spaces": "Variable 1 2 3\n1. Gold —\n2. Oil .90** —\n3. Bonds −.35* .60** —",
    "journal without numbers in rows": ",1,2,3\nGold,1\nOil,.9,1\nBonds,-.35,.6,1",
    "SPSS matrix": "ROWTYPE_,VARNAME_,Gold,Oil,Bonds\nN,Gold,9,9,9\n" + "".join(f"CORR,{x}\n" for x in BODY.split()),
    "SPSS output": "Correlations\n,,Gold,Oil,Bonds\n"
    + "".join(
        x.replace(",", ",Pearson Correlation,", 1) + "\n,Sig. (2-tailed),.1,.1,.1\n,N,9,9,9\n" for x in BODY.split()
    ),
    "pairs, no header": "Gold,Oil,0.9\nGold,Bonds,-0.35\nOil,Bonds,0.6",
    "pairs between spaces": "Gold Oil 0.9\nGold Bonds -0.35\nOil Bonds 0.6",
    "pairs, loose spelling": "Gold,Oil,0.9\ngold ,Bonds,-0.35\nOIL,Bonds,0.6\nOil,Gold,0.9",
    "pairs with more columns": ",a,b,n,cor,p\n1,Gold,Oil,9,0.9,0\n2,Gold,Bonds,9,-0.35,0\n3,Oil,Bonds,9,0.6,0",
}
UNLABELLED = {
    "title and note": "Correlations, 2026\n" + BARE + "Source: desk, 2026\n",
    "comment": "# made by numpy 2\n" + BARE.replace(",", " "),
    "blank diagonal": ",0.9,-0.35\n0.9,,0.6\n-0.35,0.6,",
    "first cell empty": BARE[1:],
    "NA diagonal": BARE.replace("1", "NA"),
    "dashed triangle": "-\n.9 -\n-.35 .6 -",
    "decimal commas and spaces": BARE.replace(",", " ").replace(".", ","),
    "decimal commas and tabs": BARE.replace(",", "\t").replace(".", ","),
    "three decimals": "1,000;0,900;-0,350\n0,900;1,000;0,600\n-0,350;0,600;1,000",
    "ragged upper": "1 .9 -.35\n1 .6\n1",
    "no diagonal": ".9\n-.35 .6",
    "NumPy's print": str(M),
    "R's default names": '"","V1","V2","V3"\n"1",1,0.9,-0.35\n"2",0.9,1,0.6\n"3",-0.35,0.6,1',
}
