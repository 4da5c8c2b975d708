# shellcheck shell=bash
# What the examples of one page of the manual take for granted. manual.py sources it with the page's name.

ip link set lo up
mount -t tmpfs none /mnt
mount -t tmpfs none /srv
sample=ark:/99999/exemple1

# The server goes on in the background, as it would in another terminal.
archive() {
  if [ "$1" = serve ]; then
    command archive "$@" >served &
    until grep -qs http served; do kill -0 $! && sleep 0.1 || return; done
  else
    command archive "$@"
  fi
}

# In a page, a word NAME stands for what the_NAME prints.
the_OPERATION() { archive list operations --json | jq -rs 'max_by(.ended).operation'; }
the_PLAN() { the_OPERATION; }
the_ELIMINATION() { the_OPERATION; }
the_UNIT() { archive show "$sample" --json | jq -r '."#id"'; }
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

case $1 in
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
*) town_hall ;;
esac
