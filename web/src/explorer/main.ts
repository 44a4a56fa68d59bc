import "../page.css";
import "./explorer.css";
import { h } from "../dom";
import { fetchOffers, type Offer } from "./api";
import { NetworkView } from "./network-view";
import { Session } from "./session";
import { fromHash } from "./state";

function explore(offers: Offer[]): void {
  const network = new NetworkView();
  const options = offers.map(({ name }) => h("option", { value: name }, name));
  const menu = h("select", { ariaLabel: "Scenario" }, ...options);
  menu.onchange = () => (location.hash = String(new URLSearchParams({ scenario: menu.value })));
  const brand = h("header", {}, h("strong", {}, "epitie"), menu);
  let session: Session | undefined;

  const open = () => {
    const state = fromHash(location.hash);
    const offer = state.scenario ? offers.find(({ name }) => name === state.scenario) : offers[0];
    session?.close();
    session = offer && new Session(offer, { ...state, scenario: offer.name }, network);
    menu.value = offer?.name ?? "";
    document.title = `${offer?.title || offer?.name || "No scenario"} · epitie`;
    const absent = `“${state.scenario}” is not being served. Choose a scenario, or start epitie serve with that file.`;
    document.body.replaceChildren(
      h(
        "div",
        { className: "explorer" },
        h("aside", {}, brand, session?.controls),
        session?.main ?? h("main", {}, h("p", { className: "problem", role: "alert" }, absent)),
      ),
    );
  };
  addEventListener("hashchange", open);
  open();
}

void fetchOffers().then(explore);
