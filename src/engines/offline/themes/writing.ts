import type { Theme } from './theme.js';

export const WRITING = {
  changeset: {
    text: 'Add a changeset for every user-facing change',
    category: 'process',
    asks: /\b(?:add|needs?|missing|include|create)(?: an?| the)? changeset/i,
    reach: 'choice',
  },
  changelog: {
    text: 'Add a changelog entry for every user-facing change',
    category: 'process',
    asks: /\b(?:add|needs?|missing|include|deserves?|warrants?|requires?)(?: an?| the)? `?(?:change ?log|release[ -]notes?|news (?:entry|fragment))|\b(?:add|mention|note|document)\w*\b.{0,30}\b(?:to|in) (?:the )?`?(?:change ?log|release notes)|\bupdate (?:the )?`?change ?log/i,
    reach: 'choice',
  },
  versionNote: {
    text: 'Mark new features in the docs with `$1` and the release that brings them',
    category: 'documentation',
    asks: /(versionadd|@since\b)/i,
    reach: 'choice',
  },
  copyright: {
    text: "Check that a new file's copyright header names the right holder and year",
    category: 'documentation',
    faults: /\bcopyright\b.{0,30}\b(?:year|name|date|wrong|outdated)|\b(?:update|wrong|fix)\b.{0,15}\bcopyright/i,
    unless: /\b(?:omit|drop|remov)/i,
  },
  licenceHeader: {
    text: "Start every new source file with the project's licence header",
    category: 'documentation',
    asks: /\b(?:add|missing|needs?|include)\b.{0,20}\b(?:licen[sc]e|copyright) (?:header|notice|banner)/i,
    reach: 'choice',
  },
  commentedOut: {
    text: 'Delete code instead of commenting it out',
    category: 'style',
    faults:
      /\b(?:remove|delete|drop|leave|leaving|why|no)\b.{0,30}\bcommented(?:[ -]out)? (?:code|lines?|block|tests?)|\b(?:remove|delete)\b.{0,30}\bcomment(?:ed|ing)(?: it| them)?[ -]out|^commented[ -]out code|\bwhy (?:is|are) \w+ commented out|\b(?:not have|avoid) commented[ -]out code/i,
  },
  trackedTodo: {
    text: 'Link every TODO comment to an issue that tracks it',
    category: 'documentation',
    asks: /\btodos?\b.{0,50}\b(?:link|reference|file|create|open|with)\b.{0,20}\b(?:issue|ticket)|\b(?:issue|ticket)\b.{0,30}\b(?:for|to|in) (?:this|the) `?todo/i,
    reach: 'choice',
  },
  needlessComment: {
    text: 'Leave out comments that only repeat what the code says',
    category: 'documentation',
    faults:
      /\bcomments?\b.{0,25}\b(?:(?:don't|doesn't|does not|do not) (?:really )?add|adds? (?:no|nothing|little)|(?:is|are|seems?) (?:a bit |pretty |too )*(?:redundant|unnecessary|obvious|superfluous|useless|verbose|not (?:needed|useful|necessary|helpful)))|\b(?:redundant|unnecessary|obvious|useless|superfluous|llm|ai|ai-generated) comments?\b|\bremove\b.{0,20}\bcomments?\b.{0,40}\bself-(?:explanatory|documenting)/i,
  },
  staleComment: {
    text: 'Update comments and docs when the code they describe changes',
    category: 'documentation',
    asks: /\b(?:update|adjust|adapt|fix|correct)\b (?:\w+ ){0,3}(?:comments?|docstring|javadoc|jsdoc|godoc)\b|\bneeds a (?:different|new) comment now/i,
    faults:
      /\b(?:comments?|docstring|docs?|documentation)\b.{0,40}\b(?:outdated|out[ -]of[ -](?:date|sync)|stale|no longer|still (?:says|refers|mentions)|(?:needs?|should) (?:to )?(?:be )?(?:updat|adjust)|(?:doesn't|does not|don't) match|(?:is|seems|looks) (?:now )?(?:wrong|incorrect|inaccurate))|\b(?:outdated|stale|obsolete) (?:comment|doc)|\bcomment is (?:a bit |now )?misleading/i,
    unless: /\b(?:will|would) (?:\w+ ){0,3}(?:go|get|become)\b/i,
  },
  fullStops: {
    text: 'End the sentences of comments and docs with a full stop',
    category: 'documentation',
    asks: /\b(?:missing|add|needs?|ends? (?:\w+ ){0,2}with)(?: an?| the)?(?: trailing| final)? (?:period|full[ -]stop)\b(?! of)/i,
    reach: 'choice',
  },
  relativeLinks: {
    text: "Link between the project's own pages with relative links",
    category: 'documentation',
    asks: /\b(?:use|be|prefer|make (?:this|it))(?: an?)? relative (?:links?|urls?)\b/i,
    reach: 'choice',
  },
  commentPlacement: {
    text: 'Put a comment directly above the code that it describes',
    category: 'documentation',
    asks: /\bcomment\b.{0,25}\b(?:be|go|moved?|belongs?)(?: \w+){0,2} (?:above|next to|closer to)\b|\bmove (?:this|the) comment\b.{0,15}\b(?:above|next to|closer to)\b/i,
  },
  backticks: {
    text: 'Put identifiers and other code in backticks in documentation',
    category: 'documentation',
    asks: /\b(?:add|use|in|with|missing|needs?)(?: \w+)? back-?ticks\b/i,
    unless: /\b(?:template|string|shell|sql|escap)/i,
  },
  documentParameters: {
    text: "Describe every parameter and the return value in a function's doc comment",
    category: 'documentation',
    asks: /\b(?:document|describe|mention|specify)(?: \w+){0,2} (?:param(?:eter)?s?|arguments?|return values?)\b|\b(?:missing|add) `?@(?:param|returns?)\b/i,
    unless: /\bspecify(?: \w+){0,2} (?:param|arg)/i,
  },
  docComment: {
    text: 'Give new functions and types a doc comment that says what they do',
    category: 'documentation',
    asks: /\b(?:add|adding|needs?|missing|deserves?|have|write|give|include|use)\b(?: [\w-]+){0,3} (?:doc[ -]?(?:strings?|comments?|blocks?)|java ?docs?|js ?docs?|go ?docs?|kdocs?|rustdocs?|tsdocs?|xml docs?)\b|\b(?:comment|description|document\w*)\b.{0,30}\b(?:(?:what|of|for|to|about) (?:each of )?(?:this|these|the) (?:new )?(?:function|method|class|struct)(?:s|es)?)\b|\bcomment above (?:this|the) (?:struct|class|method|function)|\b(?:class|function|method)-level (?:code )?comment|\ba (?:go ?doc|js ?doc|java ?doc|doc ?string)(?: comment)?(?: here)? (?:would|might) (?:be|help)/i,
  },
  citeSource: {
    text: 'Link the issue or source behind a workaround or borrowed code in a comment',
    category: 'documentation',
    asks: /\b(?:add|include|leave|put)\b.{0,25}\b(?:link|reference) to (?:the |an? |this |that )?(?:\w+ )?(?:issue|bug|ticket|source|upstream)\b|^link to the (?:issue|bug)|\bcomment (?:with a link|linking)/i,
  },
  explainWhy: {
    text: 'Add a comment that explains why wherever code is not obvious',
    category: 'documentation',
    asks: /\b(?:add|adding|leave|put|needs?|deserves?|worth|use|include|write)\b(?: [\w-]+){0,3} comments?\b.{0,40}\b(?:why|reason|rationale|explain\w*)\b|\b(?:explain|document)\w*\b.{0,25}\bin a (?:code )?comment|\b(?:deserves?|worth|warrants?) a (?:\w+ )?comment|\ba comment (?:explaining |on |about )?why\b.{0,50}\b(?:useful|helpful|good|nice)|\b(?:add|adding|leave|put|having)(?: an?| some)(?: \w+)? comment(?: here| above)? (?:that|about|on|stating|indicating|saying|explan\w+|describing|to that effect)\b|\ba (?:\w+ )?comment\b.{0,70}\b(?:would|could) be (?:\w+ )?(?:helpful|useful|valuable|nice|good)|^(?:maybe |please )?(?:a comment to explain|document why)|\b(?:you|we) comment (?:where|why)\b|\b(?:add|put|leave) a comment here(?:[?.]?$| -)/i,
    reach: 'commonplace',
    unless: /\bskip comment|\babove (?:this|the) (?:struct|class|method|function)|\breturn values?\b/i,
  },
  userDocs: {
    text: 'Document new options and behaviour in the user docs as part of the same change',
    category: 'documentation',
    asks: /\b(?:add|mention|document|describe|explain|include)\w*\b.{0,30}\b(?:to|in) (?:the |our )?(?:user )?`?(?:docs|documentation|readme|user ?guide)\b|\b(?:update|add|needs?|missing)(?: the| some| our)? (?:user docs|docs (?:page|site)|readme)\b|\bupdate the (?:docs|documentation)\b(?! here)|\b(?:should|needs to|must) (?:also )?be documented (?:somewhere )?in the (?:docs|readme|documentation|manual)|\b(?:should|can|could) (?:we|you)(?: also)? (?:document this(?: change| feature| option)?\W*$|(?:change|update) (?:the )?doc(?:s|umentation)\b)|\b(?:add|adding)(?: some)? (?:docs|documentation) (?:around|for|about) (?:this|these|the) new\b/i,
    reach: 'commonplace',
    unless: /\b(?:link|function|comment|return)/i,
  },
  typos: {
    text: 'Check comments, docs and messages for spelling and grammar',
    category: 'documentation',
    reach: 'commonplace',
    faults: /^(?:[\w-]+:? ){0,3}(?:typos?|spelling|grammar)\b|\b(?:is a|small|minor|fix(?: the)?) typo\b|\bis misspel/i,
  },
  translations: {
    text: 'Put user-facing text through the translation system instead of hard-coding it',
    category: 'style',
    asks: /\b(?:should|needs?(?: to)?|must) be (?:translat(?:ed|able)|locali[sz](?:ed|able)|internationali[sz]ed)\b(?! (?:in)?to)|\b(?:use|using|add|missing|needs?)(?: \w+){0,2} (?:i18n|translations?|locali[sz]ation)\b/i,
    reach: 'choice',
  },
  lockFile: {
    text: 'Leave the lock file alone unless the change adds, removes or upgrades a dependency',
    category: 'build',
    faults:
      /\b(?:revert|reset|don't commit|do not commit|no changes?|n't be any changes?|unrelated|why)\b.{0,50}\b(?:lock[ -]?files?|package-lock|yarn\.lock|pnpm-lock)|\bchanges? (?:to|in) (?:the )?lock[ -]?file\b.{0,30}\b(?:weird|unrelated|unnecessary|unexpected)/i,
  },
  generatedFiles: {
    text: 'Do not edit generated files by hand; change their source and regenerate them',
    category: 'build',
    faults:
      /\b(?:this|these|that) (?:files? )?(?:is|are) (?:auto-?|automatically )generated|\b(?:this|these) files? (?:is|are) generated|\b(?:don't|do not|shouldn't|should not|never) (?:\w+ )?(?:edit|modify|change)\b.{0,25}\bgenerated/i,
    reach: 'choice',
  },
  unrelatedChanges: {
    text: 'Keep unrelated changes out of a pull request',
    category: 'process',
    faults:
      /\bunrelated (?:\w+ )?(?:changes?|diff|edits?|formatting|refactor)|\b(?:changes?|this) (?:is|are|seems?|looks?) (?:\w+ )?(?:unrelated|not related)|\b(?:move|split|go|belongs?|extract|put|should be)\b.{0,30}\b(?:separate|different|its own|another) (?:pr|pull request)\b|\bno need to touch|\brevert\b.{0,20}\b(?:formatting|whitespace) changes/i,
    unless: /\b(?:i(?:'ll| will| can)|follow|later)\b|unrelated to this pr, but|\bbut\b/i,
  },
  separateCommits: {
    text: 'Put each logically separate change in a commit of its own',
    category: 'process',
    asks: /\b(?:split|move|extract|separate|should|belongs?|better)\b.{0,60}\b(?:in|into|to|be) (?:an? |its )?(?:separate|own|different) commits?\b/i,
  },
  squashFixups: {
    text: 'Squash each fix into the commit that it corrects',
    category: 'process',
    asks: /\bsquash(?:ed)?\b.{0,40}\bcommits?\b|\bcommits?\b.{0,40}\bsquashed|\b(?:belongs? (?:in|to)|should (?:be|go) in(?:to)?) the (?:previous|first|earlier) commit/i,
    reach: 'choice',
  },
  pinVersions: {
    text: 'Pin dependencies, images and actions to an exact version',
    category: 'build',
    asks: /^(?:please |let's |(?:can|could|should) (?:we|you) (?:please )?|we should )?pin\b.{0,40}\b(?:versions?|sha|hash|digest|commit)\b|\bshould be pinned/i,
    question: 'pinning',
    reach: 'choice',
  },
  versionRanges: {
    text: 'Give dependencies a version range instead of pinning one exact version',
    category: 'build',
    faults:
      /\b(?:don't|do not|shouldn't|should not|let's not|avoid|rather not|instead of|rather than) (?:\w+ )?pin(?:ning)?\b/i,
    asks: /\buse (?:a )?(?:version )?ranges?\b.{0,30}\b(?:version|pin)|\buse (?:a )?version ranges?\b/i,
    question: 'pinning',
    reach: 'choice',
  },
  newDependency: {
    text: 'Do not add a dependency for something that existing code or the standard library can do',
    category: 'build',
    faults:
      /\b(?:avoid|(?:don't|do not) want to|rather not|let's not|really need|without)\b(?: \w+){0,2} (?:an? |the |this )?(?:new|another|extra|additional|external|third[ -]party) dependenc/i,
  },
} satisfies Record<string, Theme>;
