// A lint rule: a handler that drops an error has a comment that says why it cannot matter.

const throwsIn = (sourceCode, node) => sourceCode.getTokens(node).some(({ value }) => value === 'throw');

function statementOf(node) {
  return /Statement$|Declaration$|^Property$/.test(node.type) ? node : statementOf(node.parent);
}

/** @type {import('eslint').Rule.RuleModule} */
export const explainIgnoredErrors = {
  meta: {
    messages: { ignored: 'Log this error with logError or logFailure, or say in a comment why it cannot matter.' },
  },
  create(context) {
    const { sourceCode } = context;
    function check(handler, commented) {
      const comments = [...sourceCode.getCommentsBefore(commented), ...sourceCode.getCommentsInside(commented)];
      if (comments.length === 0 && !throwsIn(sourceCode, handler))
        context.report({ node: handler, messageId: 'ignored' });
    }
    return {
      'CatchClause[param=null]': clause => check(clause, clause),
      'CallExpression[callee.property.name="catch"] > :function[params.length=0]': handler =>
        check(handler, statementOf(handler.parent)),
      'CallExpression[callee.property.name="then"] > :function:nth-child(2)[params.length=0]': handler =>
        check(handler, statementOf(handler.parent)),
    };
  },
};
