// The header's buttons, and the page's access to the address, the clipboard, files and the focus.
const MAX_FILE_BYTES = 600_000; // A file in base64 must fit in one message to the server.

export default {
  template: `
    <div class="tools">
      <button type="button" aria-haspopup="dialog" @click="dialog('search', true)">Start from a ratio</button>
      <button type="button" @click="$refs.file.click()">Open</button>
      <input ref="file" type="file" accept=".toml,.json,.yaml,.yml" hidden @change="open">
      <button type="button" @click="$emit('save')">Save</button>
      <button type="button" @click="$emit('share')">Copy link</button>
    </div>`,
  emits: ["link", "file", "save", "share", "notice"],
  mounted() {
    this.$emit("link", location.hash);
    addEventListener("hashchange", () => this.$emit("link", location.hash));
    addEventListener("focusin", ({ target }) => (this.focused = target));
  },
  methods: {
    // A design that replaces another gets its own history entry, so that Back returns to the earlier design.
    remember(fragment, replaces) {
      if (location.hash !== fragment) history[replaces && location.hash ? "pushState" : "replaceState"](null, "", fragment);
    },
    async copy() {
      try {
        await navigator.clipboard.writeText(location.href);
        this.$emit("notice", "The link is copied. It holds the whole design.");
      } catch {
        this.$emit("notice", "Copy the link from the address bar. It holds the whole design.");
      }
    },
    open({ target }) {
      const [file] = target.files;
      target.value = "";
      if (!file) return;
      if (file.size > MAX_FILE_BYTES) return this.$emit("notice", `${file.name} is too large: the page opens files of up to 600 kB.`);
      const reader = new FileReader();
      reader.onload = () => this.$emit("file", file.name, reader.result.split(",")[1] ?? "");
      reader.onerror = () => this.$emit("notice", `${file.name} can't be read.`);
      reader.readAsDataURL(file);
    },
    dialog(id, open) {
      document.getElementById(id)[open ? "showModal" : "close"]();
    },
    focus(id) {
      const element = document.getElementById(id);
      for (let parent = element; parent; parent = parent.parentElement) if (parent.tagName === "DETAILS") parent.open = true;
      element?.focus();
      element?.scrollIntoView({ block: "center" });
    },
    // Empty a key's field, or each cell of its table.
    empty(id) {
      for (const input of document.querySelectorAll("input")) if (`${input.id}.`.startsWith(`${id}.`)) input.value = "";
    },
    // Restore the focus after the form has been redrawn.
    refocus() {
      if (!this.focused?.id || this.focused.isConnected || document.activeElement !== document.body) return;
      const element = document.getElementById(this.focused.id);
      element?.focus({ preventScroll: true });
      if (element?.type === "text") element.setSelectionRange(element.value.length, element.value.length);
    },
  },
};
