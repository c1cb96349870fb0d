// The two places where Dash meets the live loop, which is in live/.

// The browser half of layouts.controls.NativeInput.
window.coexist = {
  NativeInput: ({ attributes }) => window.React.createElement("input", attributes),
};

window.dash_clientside = {
  ...window.dash_clientside,
  coexist: {
    // Dash calls this once it has sent a page.
    start(endpoints) {
      if (endpoints) import(endpoints.module).then(({ start }) => start(endpoints));
    },
  },
};
