import type { ReactNode } from 'react';
import type { Summary } from '../../prompts.ts';
import { Fact } from '../components/list.tsx';
import { Card } from '../components/screen.tsx';

export function Transaction({ summary }: { summary: Summary }): ReactNode {
  const { actions, changes, recipients, memo, fee, chainId, expiryHeight } = summary;
  return (
    <>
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
        <Fact name="Chain">{chainId}</Fact>
        <Fact name="Fee">{fee}</Fact>
        {memo && <Fact name="Recipients will see">{`An address of your account ${memo.returnAccount}`}</Fact>}
        {expiryHeight && <Fact name="Expires after block">{expiryHeight}</Fact>}
      </dl>
    </>
  );
}
