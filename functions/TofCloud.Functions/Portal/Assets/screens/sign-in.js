/** @param {string} reason Why the user is here again, if there is one. */
function signInForm(reason) {
  const [token, stays] = [input({ type: 'password', required: true, size: 40 }), input({ type: 'checkbox' })];
  const tick = element('label', { className: 'tick' }, stays, 'Stay signed in on this computer');
  return [
    reason ? failure(reason) : '',
    paragraph('Open the invitation link that your coordinator sent you, or paste it here.'),
    form([field('Token or invitation link', token), tick], 'Sign in', async () => {
      const found = /tof_\w+/.exec(token.value);
      if (!found) {
        throw new Error('That is not a token. A token is one word that starts with tof_.');
      }

      (stays.checked ? localStorage : sessionStorage).setItem(tokenKey, found[0]);
      await navigate();
    }),
  ];
}
