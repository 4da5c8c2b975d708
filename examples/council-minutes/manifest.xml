<?xml version="1.0" encoding="UTF-8"?>
<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.3">
  <Comment>Versement d'exemple : la commune et ses documents sont fictifs.</Comment>
  <Date>2026-01-15T09:00:00+01:00</Date>
  <MessageIdentifier>EXEMPLE-001</MessageIdentifier>
  <CodeListVersions/>
  <DataObjectPackage>
    <DataObjectGroup id="G1">
      <BinaryDataObject id="O1">
        <DataObjectVersion>BinaryMaster_1</DataObjectVersion>
        <Uri>Content/deliberation-1998-12.txt</Uri>
        <MessageDigest algorithm="SHA-512">78d1fc914524d87e34e53d4d58ae8641f9f1176e79c35d7f6859dc173d7dcece53d531235e55b55fb8f2786fdc80919aa26e8588975016242f7d2716c3c3d687</MessageDigest>
        <Size>246</Size>
        <FormatIdentification>
          <MimeType>text/plain</MimeType>
        </FormatIdentification>
        <FileInfo>
          <Filename>deliberation-1998-12.txt</Filename>
        </FileInfo>
      </BinaryDataObject>
    </DataObjectGroup>
    <DataObjectGroup id="G2">
      <BinaryDataObject id="O2">
        <DataObjectVersion>BinaryMaster_1</DataObjectVersion>
        <Uri>Content/deliberation-1998-31.txt</Uri>
        <MessageDigest algorithm="SHA-512">00128a7eabf99a0b2d045e4bbe7889703ee6036566f472b50da592d899a01cb2b00f27d3e5320c06a60b2eb0a853d9a06c02db3575df6b20ede4142c87b78cd7</MessageDigest>
        <Size>210</Size>
        <FormatIdentification>
          <MimeType>text/plain</MimeType>
        </FormatIdentification>
        <FileInfo>
          <Filename>deliberation-1998-31.txt</Filename>
        </FileInfo>
      </BinaryDataObject>
    </DataObjectGroup>
    <DataObjectGroup id="G3">
      <BinaryDataObject id="O3">
        <DataObjectVersion>BinaryMaster_1</DataObjectVersion>
        <Uri>Content/budget-1998.csv</Uri>
        <MessageDigest algorithm="SHA-512">d97270a4b6295f77731294f6c5de661a305c354e8ddaac87c529f6d3e3202c44195f93d413e22fc498975b0ae31688cf392615cc5e0e87c94cc17a866b270b2e</MessageDigest>
        <Size>52</Size>
        <FormatIdentification>
          <MimeType>text/csv</MimeType>
        </FormatIdentification>
        <FileInfo>
          <Filename>budget-1998.csv</Filename>
        </FileInfo>
      </BinaryDataObject>
    </DataObjectGroup>
    <DescriptiveMetadata>
      <ArchiveUnit id="U0">
        <Management>
          <AppraisalRule>
            <Rule>APP-5-ANS</Rule>
            <StartDate>1998-12-31</StartDate>
            <FinalAction>Keep</FinalAction>
          </AppraisalRule>
        </Management>
        <Content>
          <DescriptionLevel>File</DescriptionLevel>
          <Title>Conseil municipal, année 1998</Title>
          <Title xml:lang="en">Town council, 1998</Title>
          <Description>Actes et budget votés pendant l'année.</Description>
          <StartDate>1998-03-14</StartDate>
          <EndDate>1998-09-26</EndDate>
        </Content>
        <ArchiveUnit id="U1">
          <Content>
            <DescriptionLevel>Item</DescriptionLevel>
            <Title>Délibération sur l'agrandissement de l'école</Title>
            <Tag>enseignement</Tag>
            <CreatedDate>1998-03-14</CreatedDate>
            <PersistentIdentifier>
              <PersistentIdentifierType>ark</PersistentIdentifierType>
              <PersistentIdentifierContent>ark:/99999/exemple1</PersistentIdentifierContent>
            </PersistentIdentifier>
          </Content>
          <DataObjectReference>
            <DataObjectGroupReferenceId>G1</DataObjectGroupReferenceId>
          </DataObjectReference>
        </ArchiveUnit>
        <ArchiveUnit id="U2">
          <Content>
            <DescriptionLevel>Item</DescriptionLevel>
            <Title>Délibération sur les chemins communaux</Title>
            <Tag>voirie</Tag>
            <CreatedDate>1998-09-26</CreatedDate>
            <PersistentIdentifier>
              <PersistentIdentifierType>ark</PersistentIdentifierType>
              <PersistentIdentifierContent>ark:/99999/exemple2</PersistentIdentifierContent>
            </PersistentIdentifier>
          </Content>
          <DataObjectReference>
            <DataObjectGroupReferenceId>G2</DataObjectGroupReferenceId>
          </DataObjectReference>
        </ArchiveUnit>
        <ArchiveUnit id="U3">
          <Content>
            <DescriptionLevel>Item</DescriptionLevel>
            <Title>Budget des travaux</Title>
            <Tag>finances</Tag>
            <CreatedDate>1998-03-14</CreatedDate>
            <PersistentIdentifier>
              <PersistentIdentifierType>ark</PersistentIdentifierType>
              <PersistentIdentifierContent>ark:/99999/exemple3</PersistentIdentifierContent>
            </PersistentIdentifier>
          </Content>
          <DataObjectReference>
            <DataObjectGroupReferenceId>G3</DataObjectGroupReferenceId>
          </DataObjectReference>
        </ArchiveUnit>
      </ArchiveUnit>
    </DescriptiveMetadata>
    <ManagementMetadata>
      <OriginatingAgencyIdentifier>MAIRIE</OriginatingAgencyIdentifier>
    </ManagementMetadata>
  </DataObjectPackage>
  <ArchivalAgency>
    <Identifier>ARCHIVES</Identifier>
  </ArchivalAgency>
  <TransferringAgency>
    <Identifier>MAIRIE</Identifier>
  </TransferringAgency>
</ArchiveTransfer>
