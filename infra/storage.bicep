// The one storage account, its event topic, and who may do what in it.

import { blobType, conditionOf, labPrincipal, principalsOf } from 'uploaders.bicep'

param accountName string
param location string
param redundancy string
param appPrincipalId string
param labPrincipals labPrincipal[]

func role(id string) string => subscriptionResourceId('Microsoft.Authorization/roleDefinitions', id)

var blobDataOwner = 'b7e6dc6d-f1e8-4753-8033-0f276bb0955b'
var blobDataContributor = 'ba92f5b4-2d11-453d-a403-e96b0029c9fe'
var queueDataContributor = '974c5e8b-45b9-4653-ba55-5f855dd0fb88'
var tableDataContributor = '0a9a7e1f-b9d0-4cc4-a60d-0319b160aaa3'

resource account 'Microsoft.Storage/storageAccounts@2024-01-01' = {
  name: accountName
  location: location
  kind: 'StorageV2'
  sku: { name: 'Standard_${redundancy}' }
  properties: {
    allowSharedKeyAccess: false
    allowBlobPublicAccess: false
    defaultToOAuthAuthentication: true
    supportsHttpsTrafficOnly: true
    minimumTlsVersion: 'TLS1_2'
  }
}

// Every account has it. Its settings are in blob-service.bicep.
resource blobs 'Microsoft.Storage/storageAccounts/blobServices@2024-01-01' existing = {
  parent: account
  name: 'default'
}

resource uploads 'Microsoft.Storage/storageAccounts/blobServices/containers@2024-01-01' = {
  parent: blobs
  name: 'uploads'
}

resource deployments 'Microsoft.Storage/storageAccounts/blobServices/containers@2024-01-01' = {
  parent: blobs
  name: 'deployments'
}

resource deadLetters 'Microsoft.Storage/storageAccounts/blobServices/containers@2024-01-01' = {
  parent: blobs
  name: 'dead-letters'
}

resource serviceContainers 'Microsoft.Storage/storageAccounts/blobServices/containers@2024-01-01' = [
  for container in ['attachments', 'work', 'scratch', 'results']: {
    parent: blobs
    name: container
  }
]

// The Functions host and its blob trigger need Owner on blob data, which also lets the app sign upload addresses.
resource appRoles 'Microsoft.Authorization/roleAssignments@2022-04-01' = [
  for id in [blobDataOwner, queueDataContributor, tableDataContributor]: {
    name: guid(account.id, appPrincipalId, id)
    scope: account
    properties: { roleDefinitionId: role(id), principalId: appPrincipalId, principalType: 'ServicePrincipal' }
  }
]

resource eventTopic 'Microsoft.EventGrid/systemTopics@2025-02-15' = {
  name: '${accountName}-events'
  location: location
  identity: { type: 'SystemAssigned' }
  properties: { source: account.id, topicType: 'Microsoft.Storage.StorageAccounts' }
}

// Without shared keys, Event Grid writes its dead letters as itself. It checks for this role on the account.
resource deadLetterRole 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  name: guid(account.id, eventTopic.id, blobDataContributor)
  scope: account
  properties: { roleDefinitionId: role(blobDataContributor), principalId: eventTopic.identity.principalId, principalType: 'ServicePrincipal' }
}

// A role of their own, because Storage Blob Data Contributor could also delete the whole container.
resource uploaderRole 'Microsoft.Authorization/roleDefinitions@2022-04-01' = if (!empty(labPrincipals)) {
  name: guid(account.id, 'uploader')
  properties: {
    roleName: 'TofCloud uploader (${accountName})'
    description: 'Reads, writes and deletes blobs, and cannot change a container.'
    assignableScopes: [resourceGroup().id]
    permissions: [
      {
        actions: ['Microsoft.Storage/storageAccounts/blobServices/containers/read']
        dataActions: map(['read', 'write', 'add/action', 'delete'], action => '${blobType}/${action}')
      }
    ]
  }
}

resource labRoles 'Microsoft.Authorization/roleAssignments@2022-04-01' = [
  for principal in principalsOf(labPrincipals): {
    name: guid(uploads.id, principal.principalId)
    scope: uploads
    properties: {
      roleDefinitionId: role(uploaderRole.name)
      principalId: principal.principalId
      principalType: principal.principalType
      conditionVersion: '2.0'
      condition: conditionOf(principal.labs)
    }
  }
]

output accountName string = account.name
output eventTopicName string = eventTopic.name
output blobUri string = account.properties.primaryEndpoints.blob
output queueUri string = account.properties.primaryEndpoints.queue
output tableUri string = account.properties.primaryEndpoints.table
output deploymentsUri string = '${account.properties.primaryEndpoints.blob}${deployments.name}'
