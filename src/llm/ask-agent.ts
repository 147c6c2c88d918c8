import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join, parse } from 'node:path';
import { estimateTokenCount } from 'tokenx';
import { UserError } from '../errors.js';
import { readText } from '../workspace/read.js';
import { writeAtomic } from '../workspace/write.js';
import { openSlot } from './answers.js';
import type { Connection } from './client.js';
import { fillTemplate } from './prompts.js';
import { type Ask, readAnswer } from './question.js';

/** Asks whoever runs the command: writes each request as a file, and takes the answers left beside earlier ones. */
export function askAgent(connection: Connection): Ask {
  const { progress, meter, tracer } = connection;
  const folder = join(connection.dataDir, 'requests');

  function readAnswerFile(path: string): string | undefined {
    try {
      return readText(path);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      progress.warn(error.message);
      return undefined;
    }
  }

  async function record(task: string, request: string, answer: string): Promise<void> {
    const [inputTokens, outputTokens] = [estimateTokenCount(request), estimateTokenCount(answer)];
    const attributes = {
      'gen_ai.operation.name': 'invoke_agent',
      'gen_ai.provider.name': 'agent',
      'gen_ai.usage.input_tokens': inputTokens,
      'gen_ai.usage.output_tokens': outputTokens,
      'braindump.task': task,
    };
    await tracer.span('invoke_agent agent', attributes, async () =>
      meter.add({ calls: 1, inputTokens, outputTokens, dollars: null }),
    );
  }

  return async (job) => {
    const open = new Set<string>();
    for (const batch of job.batches) {
      const question = job.pose(batch);
      const { id, answer, save } = openSlot(connection, job, question);
      if (answer) {
        question.accept(answer);
        continue;
      }
      const material = await connection.redact(question.material);
      const request = `${fillTemplate('agent-request', { id, instructions: job.instructions, material })}\n`;
      const answerPath = join(folder, `${id}.json`);
      const text = readAnswerFile(answerPath);
      const reading = text === undefined ? undefined : readAnswer(text, job.schema, question);
      if (reading && 'answer' in reading) {
        save({ answer: reading.answer });
        question.accept(reading.answer);
        await record(job.task, request, text ?? '');
        continue;
      }
      if (reading) progress.warn(`${answerPath}: ${reading.problem}. Correct the file and run again.`);
      writeAtomic(join(folder, `${id}.md`), request);
      open.add(id);
    }

    const ownFile = new RegExp(`^${job.task}-[0-9a-f]+\\.(?:md|json)$`);
    for (const name of existsSync(folder) ? readdirSync(folder) : []) {
      if (ownFile.test(name) && !open.has(parse(name).name)) rmSync(join(folder, name), { recursive: true });
    }
    return { failures: [], requests: [...open].map((id) => join(folder, `${id}.md`)) };
  };
}
