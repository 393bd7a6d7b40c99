#!/bin/sh
# Usage: workbooks.sh xlsx|xls SAMPLES
# Lays out the samples of a fuzz target for workbooks. The fuzzer puts bare parts or records into
# their container, as tests/fuzz/import.c says.
set -eu

# Each @ starts a part. The argument is the state of the second sheet.
parts() {
    tr @ '\f' <<END
@_rels/.rels
<R><Relationship Type="officeDocument" Target="xl/workbook.xml"/></R>
@xl/_rels/workbook.xml.rels
<R><Relationship Id="1" Type="worksheet" Target="/xl/1.xml"/>
<Relationship Id="2" Type="worksheet" Target="../xl/2.xml"/>
<Relationship Type="styles" Target="./f.xml"/><Relationship Type="sharedStrings" Target="s.xml"/></R>
@xl/workbook.xml
<w><workbookPr date1904="0"/><sheet name="orders" r:id="1"/><sheet name="market" state="$1" r:id="2"/>
<calcPr fullCalcOnLoad="1"/></w>
@xl/f.xml
<s><numFmts><numFmt numFmtId="164" formatCode="[Red]d\\.m&quot;.&quot;yy [h]:mm;0"/></numFmts>
<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="20"/></cellXfs></s>
@xl/s.xml
<s><si><t>day</t></si><si><r><t>per</t></r><r><t>iod</t></r><rPh><t>x</t></rPh></si><si><t>zone</t></si>
<si><t>side</t></si><si><t>price</t></si><si><t>quantity_x005F_mw</t></si></s>
@xl/1.xml
<w><sheetData><row r="2">$(for i in 0 1 2 3 4 5; do printf '<c t="s"><v>%s</v></c>' $i; done)</row>
<row><c r="A3" s="1"><v>45322</v></c><c><v>1.0</v></c><c t="inlineStr"><is><t>A</t></is></c>
<c t="str"><f>1</f><v>sell</v></c><c><f/><v>0</v></c><c><v>1.25E1</v></c><c t="e"><v>#N/A</v></c></row>
<row><c t="d" s="2"><v>2024-01-31T00:00:00</v></c><c><v>1</v></c><c t="b"><v>1</v></c>
<c t="str"><v>buy</v></c><c><v>-0.5</v></c><c><v>7</v></c><c r="H4" s="3"><v>0.5</v></c></row>
</sheetData></w>
@xl/2.xml
<w><sheetData><row><c t="str"><v>key</v></c><c t="str"><v>value</v></c></row></sheetData></w>
END
}

mkdir whole
if [ "$1" = xlsx ]; then
    mkdir several one
    parts visible >several/a.xlsx
    parts hidden >one/a.xlsx
    cp "$2/workbooks/openpyxl.xlsx" whole
else
    cp "$2/workbooks/xlwt-1904.xls" whole
    # In these files the records follow the header without a gap.
    for name in gnumeric-95 gnumeric-97 xlwt-1904; do
        mkdir $name
        tail -c +513 "$2/workbooks/$name.xls" | head -c 4400 >$name/a.xls
    done
    mkdir short
    head -c 3200 xlwt-1904/a.xls >short/a.xls
fi
