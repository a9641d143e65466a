// Everything but the event subscription, which can be made only once the code runs. deploy.sh knows the order.

import { labPrincipal } from 'uploaders.bicep'

@description('Starts the name of every resource.')
@minLength(3)
@maxLength(11)
param name string = 'tofcloud'

@description('A region that offers Flex Consumption.')
param location string = resourceGroup().location

@description('The SHA-256, in hexadecimal, of the first administrator token. The token itself is never sent to Azure Resource Manager.')
@minLength(64)
@maxLength(64)
param firstTokenHash string

@description('How long a changed dataset must be left alone before it is aligned unasked. Zero means never.')
@minValue(0)
param quietMinutes int = 10

@description('How many datasets are aligned at a time.')
@minValue(1)
param concurrentRuns int = 4

@description('The largest matrix of which every cell gets a table row; in a larger one only detected peaks do.')
@minValue(0)
param denseCells int = 50000000

@description('A dataset of up to this many files or pairs is aligned by one instance. With 0, every run fans out.')
@minValue(0)
param smallRunSources int = 10000

@description('The most instances for each of HTTP, uploads and runs. It bounds both speed and the bill.')
@minValue(1)
@maxValue(1000)
param maximumInstances int = 40

@description('2,048 MB come with one core and 4,096 MB with two.')
@allowed([2048, 4096])
param instanceMemoryMB int = 2048

@description('Instances that are kept ready for runs. One spares each run its cold starts, and is billed even when idle.')
@minValue(0)
param alwaysReadyInstances int = 0

@description('The copies of the storage: in one data centre (LRS), in three zones (ZRS), or either and a second region (GRS, GZRS).')
@allowed(['LRS', 'ZRS', 'GRS', 'GZRS'])
param redundancy string = 'LRS'

@description('Who is told of failed runs and of upload events that could not be delivered. Without an address no alert is made.')
param alertEmail string = ''

@description('Entra principals that upload with AzCopy, each under its own laboratory only.')
param labPrincipals labPrincipal[] = []

var suffix = uniqueString(resourceGroup().id, name)

resource identity 'Microsoft.ManagedIdentity/userAssignedIdentities@2023-01-31' = {
  name: '${name}-identity'
  location: location
}

module storage 'storage.bicep' = {
  params: {
    accountName: '${toLower(replace(name, '-', ''))}${suffix}'
    location: location
    redundancy: redundancy
    appPrincipalId: identity.properties.principalId
    labPrincipals: labPrincipals
  }
}

resource logs 'Microsoft.OperationalInsights/workspaces@2023-09-01' = {
  name: '${name}-logs'
  location: location
  properties: {
    sku: { name: 'PerGB2018' }
    retentionInDays: 30
    workspaceCapping: { dailyQuotaGb: 1 }
  }
}

resource insights 'Microsoft.Insights/components@2020-02-02' = {
  name: '${name}-insights'
  location: location
  kind: 'web'
  properties: {
    Application_Type: 'web'
    WorkspaceResourceId: logs.id
    DisableLocalAuth: true
  }
}

var monitoringMetricsPublisher = subscriptionResourceId('Microsoft.Authorization/roleDefinitions', '3913510d-42f4-4e42-8a64-420c390055eb')

resource telemetryRole 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  name: guid(insights.id, identity.id, monitoringMetricsPublisher)
  scope: insights
  properties: {
    roleDefinitionId: monitoringMetricsPublisher
    principalId: identity.properties.principalId
    principalType: 'ServicePrincipal'
  }
}

resource plan 'Microsoft.Web/serverfarms@2024-04-01' = {
  name: '${name}-plan'
  location: location
  kind: 'functionapp'
  sku: { name: 'FC1', tier: 'FlexConsumption' }
  properties: { reserved: true }
}

resource app 'Microsoft.Web/sites@2024-04-01' = {
  name: '${name}-${suffix}'
  location: location
  kind: 'functionapp,linux'
  identity: {
    type: 'UserAssigned'
    userAssignedIdentities: { '${identity.id}': {} }
  }
  properties: {
    serverFarmId: plan.id
    httpsOnly: true
    functionAppConfig: {
      runtime: { name: 'dotnet-isolated', version: '10.0' }
      scaleAndConcurrency: {
        instanceMemoryMB: instanceMemoryMB
        maximumInstanceCount: maximumInstances
        alwaysReady: alwaysReadyInstances > 0 ? [{ name: 'durable', instanceCount: alwaysReadyInstances }] : []
      }
      deployment: {
        storage: {
          type: 'blobContainer'
          value: storage.outputs.deploymentsUri
          authentication: { type: 'UserAssignedIdentity', userAssignedIdentityResourceId: identity.id }
        }
      }
    }
    siteConfig: {
      minTlsVersion: '1.2'
      appSettings: [
        { name: 'AzureWebJobsStorage__credential', value: 'managedidentity' }
        { name: 'AzureWebJobsStorage__clientId', value: identity.properties.clientId }
        { name: 'AzureWebJobsStorage__blobServiceUri', value: storage.outputs.blobUri }
        { name: 'AzureWebJobsStorage__queueServiceUri', value: storage.outputs.queueUri }
        { name: 'AzureWebJobsStorage__tableServiceUri', value: storage.outputs.tableUri }
        { name: 'APPLICATIONINSIGHTS_CONNECTION_STRING', value: insights.properties.ConnectionString }
        { name: 'APPLICATIONINSIGHTS_AUTHENTICATION_STRING', value: 'ClientId=${identity.properties.clientId};Authorization=AAD' }
        { name: 'TofCloud__FirstTokenHash', value: firstTokenHash }
        { name: 'TofCloud__QuietMinutes', value: string(quietMinutes) }
        { name: 'TofCloud__ConcurrentRuns', value: string(concurrentRuns) }
        { name: 'TofCloud__DenseCells', value: string(denseCells) }
        { name: 'TofCloud__SmallRunSources', value: string(smallRunSources) }
      ]
    }
  }
}

module blobService 'blob-service.bicep' = {
  params: {
    accountName: storage.outputs.accountName
    portalOrigin: 'https://${app.properties.defaultHostName}'
  }
}

module alerts 'alerts.bicep' = if (!empty(alertEmail)) {
  params: {
    name: name
    location: location
    email: alertEmail
    insightsId: insights.id
    eventTopicName: storage.outputs.eventTopicName
  }
}

output appName string = app.name
output url string = 'https://${app.properties.defaultHostName}'
output storageAccountName string = storage.outputs.accountName
output eventTopicName string = storage.outputs.eventTopicName
