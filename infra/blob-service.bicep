// The settings of blob storage. They name the app's address, which is known only after the app, and the app needs the account.

param accountName string

@description('The only origin whose pages may use signed addresses.')
param portalOrigin string

resource account 'Microsoft.Storage/storageAccounts@2024-01-01' existing = {
  name: accountName
}

resource blobs 'Microsoft.Storage/storageAccounts/blobServices@2024-01-01' = {
  parent: account
  name: 'default'
  properties: {
    deleteRetentionPolicy: { enabled: true, days: 7 }
    containerDeleteRetentionPolicy: { enabled: true, days: 7 }
    cors: {
      corsRules: [
        {
          allowedOrigins: [portalOrigin]
          allowedMethods: ['GET', 'PUT']
          allowedHeaders: ['content-type', 'x-ms-blob-*']
          exposedHeaders: []
          maxAgeInSeconds: 3600
        }
      ]
    }
  }
}
