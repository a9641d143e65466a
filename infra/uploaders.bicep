// Limits Entra principals to the blobs of their own laboratories.

@export()
type labPrincipal = {
  @description('The laboratory: the first part of its blob names.')
  lab: string

  @description('The object id in Entra.')
  principalId: string

  principalType: 'User' | 'Group' | 'ServicePrincipal'
}

@export()
var blobType = 'Microsoft.Storage/storageAccounts/blobServices/containers/blobs'

// A principal can have a role only once on a container, so one assignment must cover all of its laboratories.
@export()
func principalsOf(listed labPrincipal[]) array =>
  map(items(groupBy(listed, entry => toLower(entry.principalId))), same => {
    principalId: same.value[0].principalId
    principalType: same.value[0].principalType
    labs: map(same.value, entry => entry.lab)
  })

// Listing is checked by the prefix asked for, and every other action on a blob by its path.
@export()
func conditionOf(labs array) string =>
  format(ownPrefixOnly, blobType, startsWithAny('@Resource[${blobType}:path]', labs), startsWithAny('@Request[${blobType}:prefix]', labs))

func startsWithAny(attribute string, labs array) string => join(map(labs, lab => '${attribute} StringStartsWith \'${lab}/\''), ' OR ')

var ownPrefixOnly = '''
(
  (
    !(ActionMatches{{'{0}/read'}} AND NOT SubOperationMatches{{'Blob.List'}})
    AND !(ActionMatches{{'{0}/write'}})
    AND !(ActionMatches{{'{0}/add/action'}})
    AND !(ActionMatches{{'{0}/move/action'}})
    AND !(ActionMatches{{'{0}/delete'}})
  )
  OR ({1})
)
AND
(
  !(ActionMatches{{'{0}/read'}} AND SubOperationMatches{{'Blob.List'}})
  OR ({2})
)
'''
