import { useToken } from "./api";
import { byId } from "./dom";
import { addressOf, currentRoute } from "./route";

const key = "amrc-token";
const dialog = byId<HTMLDialogElement>("token-dialog");

export function askForToken(): void {
  if (!dialog.open) dialog.showModal();
}

/** Takes one from the address, which `amrc run --open` gives, or else the one that was kept. */
export function loadToken(): void {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (given) {
    localStorage.setItem(key, given);
    history.replaceState(null, "", addressOf(currentRoute()));
  }
  useToken(localStorage.getItem(key) ?? "");
}

export function setUpToken(changed: () => void): void {
  byId("change-token").onclick = askForToken;
  byId("token-form").onsubmit = () => {
    localStorage.setItem(key, byId<HTMLInputElement>("token").value);
    changed();
  };
}
