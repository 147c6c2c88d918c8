import pLimit from 'p-limit';
import { count } from '../text/plain-text.js';
import { openSlot } from './answers.js';
import type { Connection } from './client.js';
import { outputLimit } from './prompts.js';
import type { Provider, Reply } from './provider.js';
import { type Ask, type Job, type Question, readAnswer, type Shortfall, toStrictSchema } from './question.js';
import type { ApiSpec, CliSpec } from './spec.js';

const DEFAULT_CONCURRENCY = 4;
/** When this many single items fail before any answer was good, the model is at fault and the run stops. */
const HOPELESS = 6;
const FAILURES_NAMED = 3;

async function loadProvider(spec: ApiSpec | CliSpec, connection: Connection): Promise<Provider> {
  const { env } = connection;
  return spec.kind === 'api'
    ? (await import('./api.js')).createApiProvider(spec, env, connection)
    : (await import('./agent-cli.js')).createCliProvider(spec, env);
}

function adviseOnCutOff({ contextWindow }: Connection): string {
  return contextWindow
    ? `Raise context_window (now ${contextWindow}), and the server's window with it, to leave more room for an answer.`
    : "If the model's window is small, set context_window to its size.";
}

/** Asks an API or an agent CLI. A batch with no usable answer is tried again, then halved until the item at fault is found. */
export function askModel(spec: ApiSpec | CliSpec, connection: Connection): Ask {
  const { meter, progress } = connection;
  let provider: Promise<Provider> | undefined;
  let hasAnswered = false;

  return async <Item, Answer>(job: Job<Item, Answer>): Promise<Shortfall> => {
    const jsonSchema = toStrictSchema(job.schema);
    const total = job.batches.flat().length;
    const failed: string[] = [];
    let done = 0;
    let wasCutOff = false;

    /** Undefined once the run has stopped. */
    async function send(
      question: Question<Answer>,
      items: number,
      earlier?: string,
    ): Promise<(ReturnType<typeof readAnswer<Answer>> & Pick<Reply, 'limit'>) | undefined> {
      provider ??= loadProvider(spec, connection);
      const { attributes, complete } = await provider;
      const correction = earlier ? `\n\n# Your last answer could not be used\n\n${earlier}` : '';
      const prompt = {
        instructions: job.instructions,
        material: await connection.redact(question.material + correction),
        jsonSchema,
        maxOutputTokens: outputLimit(items, connection.contextWindow),
      };
      const reply = await meter.call({
        attributes: {
          ...attributes,
          'gen_ai.output.type': 'json',
          'gen_ai.request.max_tokens': spec.kind === 'api' ? prompt.maxOutputTokens : undefined,
          'braindump.task': job.task,
          'braindump.items': items,
        },
        price: connection.listedPrice,
        reportsCost: spec.provider === 'claude-code',
        sent: prompt.instructions + prompt.material,
        maxOutputTokens: prompt.maxOutputTokens,
        async send(span) {
          const reply = await complete(prompt, span);
          const reading = readAnswer(reply.text, job.schema, question);
          // The problem may quote the answer, and no text of a request or answer belongs in a trace.
          if (reading.problem && !reply.flaw && !reply.fault) span.fail(new Error('the answer was malformed'));
          return { ...reply, reading };
        },
      });
      return reply?.flaw ? { problem: reply.flaw, limit: reply.limit } : reply?.reading;
    }

    async function settle(items: Item[], isWholeBatch: boolean): Promise<void> {
      const question = job.pose(items);
      const slot = openSlot(connection, job, question);
      let answer = slot.answer;
      if (!answer && !slot.split) {
        let reading = await send(question, items.length);
        // A request that is too large for the rate limit would be just as large the second time.
        if (reading?.problem && isWholeBatch && reading.limit !== 'rate')
          reading = await send(question, items.length, reading.problem);
        if (!reading) return;
        if ('answer' in reading) {
          answer = reading.answer;
          hasAnswered = true;
          slot.save({ answer });
        } else if (items.length === 1 && reading.limit === 'rate') {
          meter.stop(
            `Even one ${job.noun} is too much for the rate limit: ${reading.problem}. ` +
              'Set context_window below the tokens allowed a minute, or have the limit raised.',
          );
          return;
        } else if (items.length === 1) {
          wasCutOff ||= reading.limit === 'length';
          failed.push(`${job.describe(items[0] as Item)} (${reading.problem})`);
          if (!hasAnswered && failed.length >= HOPELESS) {
            const remedy = wasCutOff
              ? 'They are cut off before they end.'
              : 'Choose a model that supports structured output.';
            meter.stop(`${connection.model} gives no usable answers. ${remedy}`);
          }
          return;
        } else slot.save({ split: true });
      }
      if (answer) {
        question.accept(answer);
        done += items.length;
        progress.update(`${job.activity} with ${connection.model}: ${done} of ${total}`);
        return;
      }
      const middle = Math.ceil(items.length / 2);
      await settle(items.slice(0, middle), false);
      await settle(items.slice(middle), false);
    }

    if (total > 0) progress.update(`${job.activity} with ${connection.model}: 0 of ${total}`);
    await pLimit(connection.concurrency ?? DEFAULT_CONCURRENCY).map(job.batches, (batch) => settle(batch, true));

    const failures = done + failed.length < total ? [meter.stopped() ?? ''] : [];
    if (failed.length > 0) {
      const what = count(failed.length, job.noun);
      const named = failed.slice(0, FAILURES_NAMED).join(', ') + (failed.length > FAILURES_NAMED ? ', ...' : '');
      const advice = wasCutOff ? ` ${adviseOnCutOff(connection)}` : '';
      failures.push(
        `${connection.model} gave no usable answer for ${what}: ${named}. The next run asks again.${advice}`,
      );
    }
    return { failures, requests: [] };
  };
}
