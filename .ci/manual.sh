# shellcheck shell=bash
# What the examples of one page of the manual take for granted. manual.py sources it with the page's path.

ip link set lo up
mount -t tmpfs none /mnt
mount -t tmpfs none /srv
unit='PersistentIdentifierContent:"ark:/99999/exemple1"'

# The server goes on in the background, as it would in another terminal.
archive() {
  if [ "$1" = serve ]; then
    command archive "$@" >served &
    until grep -qs http served; do kill -0 $! && sleep 0.1 || return; done
  else
    command archive "$@" || return
  fi
  # The other archive answers a transfer.
  if [ "$1 ${2-}" = 'transfer send' ]; then
    command archive --store county ingest sip.zip --reply reply.xml
  fi
}

# In a page, a word NAME stands for what the_NAME prints.
the_OPERATION() { archive list operations --limit 1 --json | jq -r .operation; }
the_PLAN() { the_OPERATION; }
the_UNIT() { archive search "$unit" --limit 1 --json | jq -r '."#id"'; }
the_SERIES() { archive search 'Title:"Factures 2010"' --json | jq -r '."#id"'; }

town_hall() {
  archive import agencies examples/town-hall/agencies.csv
  archive import rules examples/town-hall/rules.csv
  archive ingest examples/council-minutes
}

invoices() {
  archive deposit 'examples/town-hall/Factures 2010' --agency MAIRIE \
    --rule APP-10-ANS --start-date 2010-12-31 --final-action destroy
}

# Its certificate is authorities.pem.
authority() {
  openssl req -x509 -noenc -days 2 -newkey rsa:2048 -subj /CN=Notary -keyout notary.key \
    -out authorities.pem "$@"
}

# An error of HTTP is a failure too, and a transfer has ended before the next line.
curl() {
  local before
  before=$(the_OPERATION)
  command curl --fail-with-body "$@" || return
  while [[ "$*" = *'-T sip.zip'* && "$(the_OPERATION)" = "$before" ]]; do sleep 0.1; done
}

# The block of the page that is marked csv, and has this word.
csv_of_the_page() {
  awk -v word="$1" -v RS='```' '/^csv/ && index($0, word) { printf "%s", substr($0, 5) }' "$page"
}

page=$1
case $(basename "$page" .md) in
first-hour | premiere-heure | install | server | console | formats | preservation) ;;
keeping)
  town_hall
  mkdir -p /mnt/annex /mnt/safe
  archive seal
  archive replica add annex /mnt/annex/archive
  archive replica sync
  cp -a archive-store/secrets /mnt/safe/
  ;;
replicas) town_hall && mkdir /mnt/annex ;;
evidence)
  town_hall
  authority -addext extendedKeyUsage=critical,timeStamping -addext basicConstraints=CA:false
  echo 01 >serial
  printf '%s\n' '[tsa]' default_tsa=own '[own]' serial=serial signer_digest=sha256 \
    default_policy=1.2.3.4 digests=sha512 >tsa.conf
  # Stands in for the authority on the other machine.
  curl() {
    openssl ts -reply -config tsa.conf -signer authorities.pem -inkey notary.key \
      -queryfile seal.tsq -out seal.tsr
  }
  ;;
changes) town_hall && invoices ;;
elimination)
  town_hall && invoices
  archive replica add annex /mnt/annex
  unit=Filename:facture
  ;;
pack)
  town_hall
  mkdir -p Mairie/lots
  echo Toiture >Mairie/lots/toiture.pdf
  cp -r 'examples/town-hall/Factures 2010' Factures
  csv_of_the_page ParentID >export.csv
  csv_of_the_page ParentCode >cadre.csv
  ;;
signatures)
  town_hall
  authority
  echo Deed >deed.pdf
  openssl cms -sign -binary -in deed.pdf -signer authorities.pem -inkey notary.key -outform DER \
    -out deed.pdf.p7s
  archive pack 'examples/town-hall/Factures 2010' --agency MAIRIE -o transfer.zip
  the_OPERATION() { archive list accessions --json | jq -r .Opi; }
  ;;
api)
  town_hall
  echo '{"Identifier": "IC", "Name": "IC", "Status": "ACTIVE"}' >ingest.json
  echo '{"Identifier": "AC", "Name": "AC", "Status": "ACTIVE", "EveryOriginatingAgency": true,
    "EveryDataObjectVersion": true}' >access.json
  archive import ingest-contracts ingest.json
  archive import access-contracts access.json
  archive pack 'examples/town-hall/Factures 2010' --agency MAIRIE --ingest-contract IC -o sip.zip
  archive certificate issue --context CT-000001 -o admin
  archive serve
  ;;
*) town_hall ;;
esac
