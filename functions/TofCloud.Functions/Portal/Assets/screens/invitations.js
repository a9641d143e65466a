// Makes and revokes tokens. An invitation is a link that carries one.

/** @param {TokenInfo} token */
const holderOf = ({ lab, role }) => lab ?? (role === 'admin' ? 'A coordinator' : 'A reader');

screens.invitations = {
  title: 'Invitations',
  roles: ['admin'],
  async show({ query, signal }) {
    /** @param {TokenInfo} token */
    const revocation = (token) => form([], 'Revoke', async () => {
      const lines = [`${holderOf(token)} can no longer sign in with the token of ${asTime(token.created_at)}.`, 'Its files stay.'];
      if (await ask('Revoke this token?', lines, 'Revoke')) {
        await call('DELETE', `tokens/${token.id}`);
        await given.refresh();
      }
    }, 'danger');

    /** @param {{ tokens: TokenInfo[] }} list */
    const drawTokens = ({ tokens }) => [table(
      'Tokens',
      ['For', 'Note', 'Made', 'State'],
      tokens.map((one) => [holderOf(one), one.note ?? '', asTime(one.created_at), one.revoked_at ? 'Revoked' : revocation(one)]),
    )];
    const given = await live(signal, () => get('tokens'), drawTokens, () => 60);

    /** @type {{ datasets: DatasetInfo[] }} */
    const { datasets } = await get('datasets');
    const [lab, note] = [input({ required: true, maxLength: 100 }), input({ maxLength: 200 })];
    const dataset = select(datasets.map(({ name }) => name), query.get('dataset') ?? '');
    const fields = [field('Laboratory', lab), datasets.length > 0 ? field('Opens on', dataset) : '', field('Note (optional)', note)];
    return [
      paragraph('A laboratory can upload to any dataset. It sees only its own spectra and samples.'),
      form(fields, 'Invite', async () => {
        /** @type {TokenInfo} */
        const { token } = await call('POST', 'tokens', { role: 'lab', lab: lab.value.trim(), note: note.value || null });
        const address = `${location.origin}/#${queryText({ token, dataset: dataset.value }).slice(1)}`;
        const shown = input({ value: address, readOnly: true, className: 'wide', ariaLabel: 'Invitation link' });
        shown.onfocus = () => shown.select();
        await given.refresh();
        return [notice(`Send this link to ${lab.value} as you would a password. It is shown only now.`), shown];
      }),
      heading('Tokens'),
      given.node,
    ];
  },
};
