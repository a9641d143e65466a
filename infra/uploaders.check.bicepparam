// Lets check.sh evaluate the functions of uploaders.bicep without Azure.
using none

import { conditionOf, principalsOf } from 'uploaders.bicep'

param principals = principalsOf([
  { lab: 'oslo', principalId: 'aa', principalType: 'Group' }
  { lab: 'bern', principalId: 'bb', principalType: 'User' }
  { lab: 'lyon', principalId: 'AA', principalType: 'Group' }
])

param condition = conditionOf(principals[0].labs)
