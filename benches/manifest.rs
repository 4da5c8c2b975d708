//! Validation of a manifest of 5,000 units with an object each, and its conversion to SEDA 2.1.

use std::hint::black_box;

use archive::internals::seda::{convert_manifest, read_manifest};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

const UNITS: usize = 5_000;

fn group(n: usize) -> String {
    format!(
        r#"
    <DataObjectGroup id="G{n}">
      <BinaryDataObject id="O{n}">
        <DataObjectVersion>BinaryMaster_1</DataObjectVersion>
        <Uri>Content/{n}.pdf</Uri>
        <MessageDigest algorithm="SHA-512">{n:0128x}</MessageDigest>
        <Size>2048</Size>
        <FormatIdentification><FormatId>fmt/18</FormatId></FormatIdentification>
        <FileInfo><Filename>délibération-{n}.pdf</Filename></FileInfo>
      </BinaryDataObject>
    </DataObjectGroup>"#
    )
}

fn unit(n: usize) -> String {
    format!(
        r#"
      <ArchiveUnit id="U{n}">
        <Management>
          <AccessRule><Rule>ACC-00001</Rule><StartDate>2016-09-26</StartDate></AccessRule>
        </Management>
        <Content>
          <DescriptionLevel>Item</DescriptionLevel>
          <Title>Délibération n° {n} du conseil municipal</Title>
          <Description xml:lang="fr">Voirie &amp; réseaux : marché de travaux.</Description>
          <Tag>voirie</Tag>
          <TransactedDate>2016-09-26T10:54:54</TransactedDate>
        </Content>
        <DataObjectReference>
          <DataObjectGroupReferenceId>G{n}</DataObjectGroupReferenceId>
        </DataObjectReference>
      </ArchiveUnit>"#
    )
}

fn transfer() -> String {
    let groups: String = (0..UNITS).map(group).collect();
    let units: String = (0..UNITS).map(unit).collect();
    format!(
        r#"<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.3">
  <Date>2024-01-01T00:00:00</Date>
  <MessageIdentifier>bench</MessageIdentifier>
  <CodeListVersions/>
  <DataObjectPackage>{groups}
    <DescriptiveMetadata>{units}</DescriptiveMetadata>
    <ManagementMetadata/>
  </DataObjectPackage>
  <ArchivalAgency><Identifier>A</Identifier></ArchivalAgency>
  <TransferringAgency><Identifier>T</Identifier></TransferringAgency>
</ArchiveTransfer>"#
    )
}

fn manifest(criterion: &mut Criterion) {
    let transfer = transfer().into_bytes();
    assert_eq!(read_manifest(&transfer), [""; 0]);
    let mut group = criterion.benchmark_group("manifest");
    group.throughput(Throughput::Bytes(transfer.len() as u64)).sample_size(20);
    group.bench_function("read", |bencher| bencher.iter(|| read_manifest(black_box(&transfer))));
    group.bench_function("convert", |bencher| {
        bencher.iter(|| convert_manifest(black_box(&transfer), "2.1"));
    });
}

criterion_group!(benches, manifest);
criterion_main!(benches);
