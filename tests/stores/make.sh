#!/usr/bin/env bash
# Builds a small store that holds every kind of record in storage-format.md. Its data is made up.
# Needs jq, and Python 3 for the example griffin.
set -euo pipefail

if [ $# -ne 2 ] || [ -e "$2" ]; then
  echo "usage: make.sh ARCHIVE_BINARY FOLDER (which must not exist)" >&2
  exit 2
fi
binary=$(realpath "$(command -v "$1")")
store=$(realpath -m "$2")
examples=$(realpath "$(dirname "$0")/../../examples")

# Not under TMPDIR: the store records the paths of the griffins and of the replica.
work=$(mktemp -d /tmp/sample.XXXXXX)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -R "$examples/council-minutes" "$examples/griffins" .
unset ARCHIVE_TENANT

archive() { "$binary" --store "$store" --lang en --json "$@"; }
unit() { archive search "Title:\"$1\"" | jq -er '."#id"'; }
refused() { if archive "$@"; then return 1; else [ $? -eq 1 ]; fi; }
# A file of over 1 MiB is a blob of its own. This one compresses to almost nothing.
large() { head -c 1048577 /dev/zero | tr '\0' "$1"; }

# sip FOLDER OBJECTS UNITS
sip() {
  mkdir -p "$1"
  cat > "$1/manifest.xml" <<XML
<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.2">
<Date>2026-02-01T09:00:00Z</Date><MessageIdentifier>$1</MessageIdentifier><CodeListVersions/>
<DataObjectPackage>$2<DescriptiveMetadata>$3</DescriptiveMetadata><ManagementMetadata>
<OriginatingAgencyIdentifier>MAIRIE</OriginatingAgencyIdentifier></ManagementMetadata></DataObjectPackage>
<ArchivalAgency><Identifier>ARCHIVES</Identifier></ArchivalAgency>
<TransferringAgency><Identifier>MAIRIE</Identifier></TransferringAgency></ArchiveTransfer>
XML
}

# object FOLDER FILE USAGE [XML], with the file's bytes on standard input
object() {
  mkdir -p "$1/Content"
  cat > "$1/Content/$2"
  echo "<BinaryDataObject id=\"$2\"><DataObjectVersion>$3</DataObjectVersion><Uri>Content/$2</Uri>
<MessageDigest algorithm=\"SHA-256\">$(sha256sum < "$1/Content/$2" | cut -c-64)</MessageDigest>
${4:-<FileInfo><Filename>$2</Filename></FileInfo>}</BinaryDataObject>"
}

# item ID TITLE [MANAGEMENT], for the group G-ID
item() {
  echo "<ArchiveUnit id=\"$1\">${3:-}<Content><DescriptionLevel>Item</DescriptionLevel>
<Title>$2</Title></Content><DataObjectReference>
<DataObjectGroupReferenceId>G-$1</DataObjectGroupReferenceId></DataObjectReference></ArchiveUnit>"
}

exec > /dev/null
archive init
archive tenant add 2
archive config set ark-naan 99999
archive config set rule-minimums 'AppraisalRule=1 Year'
archive config unset rule-minimums

# Referentials: entries that are added, changed and removed, and one that has a file.
cat > rules.csv <<CSV
RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement
APP-5-ANS,AppraisalRule,Five years,,5,Year
HOL-1,HoldRule,Lawsuit,,,
ACC-25,AccessRule,Not used,,25,Year
CSV
archive import rules rules.csv
sed '/ACC-25/d; s/Lawsuit/Litigation/' rules.csv > fewer.csv
archive import rules fewer.csv
echo '{"Identifier": "AC", "Name": "All", "Status": "ACTIVE", "AccessLog": "ACTIVE",
  "EveryOriginatingAgency": true, "EveryDataObjectVersion": true, "WritingPermission": true}' > ac.json
archive import access-contracts ac.json
echo '{"Identifier": "PR", "Name": "Any", "Status": "ACTIVE", "Format": "XSD"}' > profile.json
echo '<schema xmlns="http://www.w3.org/2001/XMLSchema"
  targetNamespace="fr:gouv:culture:archivesdefrance:seda:v2.2"><element name="ArchiveTransfer"/></schema>' > profile.xsd
archive import profiles profile.json
archive import profile-file profile.xsd --id PR
archive certificate issue --context CT-000001 --name portal -o portal
archive user add camille --role archivist --contract AC

# Transfers: the sample, a refused one, and one with a physical object, large files and odd names.
archive ingest council-minutes
echo 'Not what the manifest says' > council-minutes/Content/budget-1998.csv
refused ingest council-minutes
due='<Management><AppraisalRule><Rule>APP-5-ANS</Rule><StartDate>2001-01-01</StartDate>
<FinalAction>Destroy</FinalAction></AppraisalRule>
<AccessRule><Rule>ACC-UNKNOWN</Rule></AccessRule></Management>'
sip works "<DataObjectGroup id=\"G-map\">
$(large m | object works map.txt BinaryMaster_1 '<FileInfo><Filename>../a:b/carte été.txt</Filename></FileInfo>')
$(echo 'First copy' | object works copy1.txt Dissemination_1)
$(echo 'Second copy' | object works copy2.txt Dissemination_2)
<PhysicalDataObject id=\"paper\"><DataObjectVersion>PhysicalMaster_1</DataObjectVersion>
<PhysicalId>BOX-12</PhysicalId></PhysicalDataObject>
<LogBook><Event><EventDateTime>2001-02-03T10:00:00Z</EventDateTime><EventDetail>Scanned</EventDetail></Event></LogBook>
</DataObjectGroup>
<DataObjectGroup id=\"G-bills\">$(large b | object works bills.txt BinaryMaster_1)
$(echo 'Nine bills' | object works summary.txt TextContent_1)
$(echo 'Ten bills' | object works summary2.txt TextContent_2)</DataObjectGroup>
<DataObjectGroup id=\"G-deed\">$(echo 'Sale of a field' | object works deed.txt BinaryMaster_1)</DataObjectGroup>
<DataObjectGroup id=\"G-notes\">$(echo 'a,b' | object works notes.csv BinaryMaster_1)
$(object works empty.txt Thumbnail_1 < /dev/null)</DataObjectGroup>" \
  "$(item map 'Road map') $(item deed Deed)
<ArchiveUnit id=\"drafts\">$due<Content><DescriptionLevel>File</DescriptionLevel><Title>Drafts</Title></Content>
$(item bills Bills) $(item notes Notes)</ArchiveUnit>
<ArchiveUnit id=\"roads\"><Content><DescriptionLevel>File</DescriptionLevel><Title>Highways</Title>
<x:Shelf xmlns:x=\"urn:example:town\" x:room=\"2\">B &amp; <x:Row>12</x:Row> left</x:Shelf></Content>
<ArchiveUnit id=\"link\"><ArchiveUnitRefId>map</ArchiveUnitRefId></ArchiveUnit></ArchiveUnit>
<ArchiveUnit id=\"plans\"><Content><DescriptionLevel>File</DescriptionLevel><Title>Plans</Title></Content>
<ArchiveUnit id=\"link2\"><ArchiveUnitRefId>map</ArchiveUnitRefId></ArchiveUnit></ArchiveUnit>"
archive ingest works
map=$(unit 'Road map')
bills=$(unit Bills)
deed=$(unit Deed)
drafts=$(unit Drafts)
notes=$(unit Notes)
roads=$(unit Highways)

# One more object for a stored group.
sip more "<DataObjectGroup id=\"G-more\">$(echo 'Roads' | object more text.txt TextContent_1)</DataObjectGroup>" \
  "$(item more Ignored "<Management><UpdateOperation><SystemId>$map</SystemId></UpdateOperation></Management>")"
archive ingest more

# The other tenant has the other kinds of unit, and bytes that tenant 0 has too.
mkdir -p Plan/Finance Letters
echo 'Second copy' > Letters/letter.txt
printf 'Id;Title;Description;Code;Parent\n1;Fonds;;F;\n' > tree.csv
archive --tenant 2 deposit tree.csv --kind holding-tree --agency MUSEUM
archive --tenant 2 deposit Plan --kind filing-plan --agency MUSEUM
archive --tenant 2 deposit Letters --agency MUSEUM

archive update "$notes" --set 'Description=Kept from the drafts' --contract AC
archive move "$notes" --under "$roads"
archive hold "$roads" --rule HOL-1 --reason 'Case 12' --start-date 2026-02-01
archive release "$roads" --rule HOL-1
archive hold ark:/99999/exemple2 --rule HOL-1 --no-move --start-date 2026-02-01
archive get ark:/99999/exemple1 --contract AC -o read.txt

archive config set griffins-folder "$work/griffins"
archive import griffins griffins/griffins.json
jq '.[0].ActionList += ["IDENTIFY"] | .[0].GriffinByFormat[0].ActionDetail += [{Type: "IDENTIFY"}]' \
  griffins/scenarios.json > scenarios.json
archive import preservation-scenarios scenarios.json
archive preserve ark:/99999/exemple1 ark:/99999/exemple3 --scenario READ-TEXT
archive config unset griffins-folder

archive seal
archive replica add annex "$work/annex"
archive replica sync

archive audit --unit "$map" --paper integrity.html

# Erasures. The second rewrites a group, and the elimination then erases that line of it.
archive delete-versions "$map" --usage Dissemination --versions 1
archive delete-versions "$bills" --usage TextContent --versions 1
plan=$(archive eliminate plan "$drafts" | jq -er .plan)
archive eliminate run "$plan" --approval 'Visa 2026-1'
archive transfer send "$deed" --to COUNTY --ingest-contract IC-COUNTY -o deed.zip
"$binary" --store county ingest deed.zip --reply reply.xml
archive transfer reply reply.xml
# A transfer that waits for its reply keeps its note.
archive transfer send ark:/99999/exemple3 --to COUNTY --ingest-contract IC-COUNTY -o budget.zip

archive replica sync
archive replica remove annex
archive seal
archive audit
