import type { ReactNode } from 'react';
import type { ProofProgress, Summary } from '../../prompts.ts';
import { Card, Screen } from '../components/screen.tsx';
import { Asker, DenyOrApprove, type PromptProps } from './decide.tsx';

export function SendPrompt(props: PromptProps & { summary: Summary; proofs?: ProofProgress }): ReactNode {
  const { origin, decide, proofs } = props;
  const { actions, changes, recipients, memo, fee, chainId, expiryHeight } = props.summary;
  return (
    <Screen tools={<span className="muted small whole">{chainId}</span>}>
      <Asker origin={origin} wish={actions.length > 0 ? 'wants you to sign' : 'wants to send'} />
      <Card title="Your balances, fee included">
        <ul className="list">
          {changes.map(({ account, sign, amount }, i) => (
            <li key={i} className="row spread">
              <span className={`amount large ${sign === '+' ? 'good' : ''}`}>{sign + amount}</span>
              <span className="muted small label">{`Account ${account}`}</span>
            </li>
          ))}
          {changes.length === 0 && <li>No balance changes.</li>}
        </ul>
      </Card>
      {actions.length > 0 && (
        <Card title="What it does">
          <ul className="list">
            {actions.map((sentence, i) => (
              <li key={i} className="memo">
                {sentence}
              </li>
            ))}
          </ul>
        </Card>
      )}
      {recipients.length > 0 && (
        <Card title={recipients.length === 1 ? 'Recipient' : `${recipients.length} recipients`}>
          <ul className="list">
            {recipients.map(({ address, amount, ownAccount }, i) => (
              <li key={i}>
                <p>
                  <span className="amount">{amount}</span> to{ownAccount !== undefined && ` your account ${ownAccount}`}
                </p>
                <p className="address">{address}</p>
              </li>
            ))}
          </ul>
        </Card>
      )}
      {memo?.text && (
        <Card title="Memo">
          <p className="memo">{memo.text}</p>
        </Card>
      )}
      <dl className="card facts small">
        <Fact name="Fee">{fee}</Fact>
        {memo && <Fact name="Recipients will see">{`An address of your account ${memo.returnAccount}`}</Fact>}
        {expiryHeight && <Fact name="Expires after block">{expiryHeight}</Fact>}
      </dl>
      <div className="decision stack tight">
        <Proofs {...(proofs ?? { fraction: 0 })} />
        <DenyOrApprove approve="Approve" decide={decide} />
      </div>
    </Screen>
  );
}

const Fact = ({ name, children }: { name: string; children: string }): ReactNode => (
  <div>
    <dt>{name}</dt>
    <dd>{children}</dd>
  </div>
);

const Proofs = ({ fraction, usedFallback }: ProofProgress): ReactNode => (
  <>
    <p className="muted small" role="status">
      {fraction < 1 ? 'Making the proofs. You need not wait for them.' : 'The proofs are ready. Nothing is signed yet.'}
      {usedFallback && ' A fast proof failed its check, so the official prover made it again.'}
    </p>
    <progress aria-label="Proofs" value={fraction} />
  </>
);
