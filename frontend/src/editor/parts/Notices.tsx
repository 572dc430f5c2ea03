import { say } from "../../shared/language";
import type { Editor } from "../editor";
import { Outbox } from "../saving/outbox";
import type { Props } from "./controls";

export function Notices({ editor }: Props) {
  const { sync, outbox, config } = editor;
  const elsewhere = outbox.conflicts.all.find(({ page }) => page !== config.page);
  const dismiss = (id: string) => {
    outbox.refusals.remove(id);
    editor.show();
  };
  return (
    <div class="notices" role="status">
      {config.user === null && <Invitation editor={editor} />}
      {sync.trouble && <Trouble editor={editor} />}
      {sync.holder && (
        <p class="notice">
          {say(
            `${sync.holder} is working on this page. You can too: your changes will be merged.`,
            `${sync.holder}さんがこのページで作業中です。続けて作業でき、変更は統合されます。`,
          )}
        </p>
      )}
      {editor.screen.conflictsPutOff && outbox.conflicts.all.some(({ page }) => page === config.page) && (
        <p class="notice warning">
          {say("A change of yours met someone else's.", "あなたの変更が、他の人の変更と重なりました。")}{" "}
          <button type="button" class="small" onClick={() => editor.show({ conflictsPutOff: false })}>
            {say("Compare them", "見比べる")}
          </button>
        </p>
      )}
      {elsewhere && (
        <p class="notice warning">
          {say(
            "A change of yours on another page met someone else's.",
            "別のページでの変更が、他の人の変更と重なりました。",
          )}{" "}
          <a href={`../${elsewhere.page}/`}>{say("Compare them", "見比べる")}</a>
        </p>
      )}
      {outbox.refusals.all.map(({ id, page, error, text }) => (
        <p key={id} class="notice error">
          {say("Not saved:", "保存できませんでした：")} {error} <span lang="ja">{text && `「${text}」`}</span>{" "}
          {page && page !== config.page && <a href={`../${page}/`}>{say("Open that page", "そのページを開く")}</a>}{" "}
          <button type="button" class="small" onClick={() => dismiss(id)}>
            {say("Dismiss", "閉じる")}
          </button>
        </p>
      ))}
    </div>
  );
}

function Invitation({ editor }: Props) {
  const label = Outbox.holdsAnyonesWork()
    ? say(
        "Sign in to send the changes that wait in this browser",
        "ログインして、このブラウザに残っている変更を送信する",
      )
    : say("Sign in to help transcribe this page", "ログインして翻刻に参加する");
  return (
    <p class="notice">
      <a href={loginAddress(editor)}>{label}</a>
    </p>
  );
}

function Trouble({ editor }: Props) {
  const { trouble } = editor.sync;
  // A 403 without a message is the CSRF check, whose cookie has gone with the login.
  const isSignedOut = trouble?.status === 401 || (trouble?.status === 403 && !trouble.body.error);
  const kept = editor.outbox.isSafe
    ? say(
        "Your work is kept in this browser and will be sent by itself.",
        "作業内容はこのブラウザに残り、後で自動的に送信されます。",
      )
    : say(
        "This browser can't store your work: keep this tab open.",
        "作業内容をブラウザに残せません。このタブを閉じないでください。",
      );
  return (
    <p class="notice warning">
      {isSignedOut ? say("Your login has expired.", "ログインの有効期限が切れました。") : trouble?.message}{" "}
      {editor.outbox.waiting.length > 0 && kept}{" "}
      {isSignedOut && (
        <a href={loginAddress(editor)} target={editor.outbox.isSafe ? undefined : "_blank"}>
          {say("Sign in again", "もう一度ログイン")}
        </a>
      )}
    </p>
  );
}

function loginAddress({ config }: Editor): string {
  const address = new URL(config.urls.login, location.href);
  address.searchParams.set("next", location.pathname + location.search);
  return address.href;
}
