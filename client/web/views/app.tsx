import { useSignal, useSignalEffect } from "@preact/signals";
import type { VNode } from "preact";
import { confirmation, type Confirmation } from "../model/confirmation";
import { connectionTrouble } from "../model/poll";
import { route } from "../model/route";
import { caller, forgetToken, isAskingForToken, token, tryToken } from "../model/session";
import { shownSlots } from "../model/shown";
import { studyNamed } from "../model/study";
import { JobList } from "./job_list";
import { JobPage } from "./job_page";
import { Dialog, Problem, submitting, useTask } from "./parts";
import { SetupPage } from "./setup_page";
import { StudyPage } from "./study_page";

function TokenDialog(): VNode {
  const [typed, task] = [useSignal(""), useTask()];
  const close = (): void => void (isAskingForToken.value = false);
  const user = caller.value;
  return (
    <Dialog title="Token" onClose={close}>
      <form id="token-form" onSubmit={submitting(() => task.run("check", () => tryToken(typed.value).then(close)))}>
        <p>{!user ? "This daemon wants a token." : user.name ? `You are “${user.name}”.` : "This daemon wants no token."} This browser keeps the one that you give.</p>
        <input id="token" type="password" required autocomplete="off" aria-label="Token" placeholder="amrc_…"
          value={typed.value} onInput={(event) => (typed.value = event.currentTarget.value)} />
        <Problem text={task.problem} />
        <footer>
          {token.value && <button type="button" onClick={() => [forgetToken(), close()]}>Forget my token</button>}
          <button type="button" onClick={close}>Close</button>
          <button class="primary" disabled={task.running !== ""}>{task.running ? "Checking…" : "Use it"}</button>
        </footer>
      </form>
    </Dialog>
  );
}

function ConfirmationDialog({ question, consequence, verb, act }: Confirmation): VNode {
  const close = (): void => void (confirmation.value = undefined);
  return (
    <Dialog title={question} onClose={close}>
      <p>{consequence}</p>
      <footer>
        <button onClick={close}>Go back</button>
        <button id="confirm" class="danger" onClick={() => [close(), act()]}>{verb}</button>
      </footer>
    </Dialog>
  );
}

function Page(): VNode {
  const { isEditing, study } = route.value;
  const [slot] = shownSlots.value;
  if (isEditing) return <SetupPage />;
  if (study) return <StudyPage key={study} study={studyNamed(study)} />;
  if (slot) return <JobPage slot={slot} />;
  return <main id="welcome"><p>Choose a job, or start a new one.</p></main>;
}

export function App(): VNode {
  const { isEditing, study, job } = route.value;
  useSignalEffect(() => {
    const subject = route.value.isEditing ? "New job" : route.value.study || shownSlots.value[0]?.model.value?.job.value.name;
    document.title = subject ? `${subject} · AMRC` : "AMRC";
  });
  return (
    <div id="app" class={`${isEditing || study || job ? "has-page" : ""} ${connectionTrouble.value ? "is-stale" : ""}`}>
      {connectionTrouble.value && <p id="connection" role="alert">{connectionTrouble.value}</p>}
      <JobList />
      <Page />
      {isAskingForToken.value && <TokenDialog />}
      {confirmation.value && <ConfirmationDialog {...confirmation.value} />}
    </div>
  );
}
