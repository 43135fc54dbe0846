-- Who did what to whom, as single words. Run views.sql first. For whole phrases, negation and mood, use arcmill facts.
-- The graph already links a verb to its arguments through control, relative clauses and coordination,
-- so only the passive is left to undo here.

CREATE OR REPLACE VIEW arguments AS
SELECT
    model, source, doc_id, sent_index,
    head AS verb_word, head_word.lemma AS verb,
    CASE
        WHEN label IN ('obl:agent', 'obl:by') THEN 'subject'
        WHEN label IN ('obj', 'nsubj:pass') OR contains(head_word.feats, 'Voice=Pass') THEN 'object'
        ELSE 'subject'
    END AS role,
    dependent AS argument_word, dependent_word.form AS argument,
    max(confidence) AS confidence
FROM arcs
WHERE head_word.upos = 'VERB' AND (
    label IN ('nsubj', 'nsubj:xsubj', 'nsubj:pass', 'obj', 'obl:agent')
    -- The parser often gives a passive's agent as a plain "by" phrase. This also lets in "finished by Friday".
    OR label = 'obl:by' AND contains(head_word.feats, 'Voice=Pass')
)
GROUP BY ALL;

CREATE OR REPLACE VIEW triples AS
SELECT
    model, source, doc_id, sent_index, verb_word,
    s.argument AS subject, s.verb, o.argument AS object,
    least(s.confidence, o.confidence) AS confidence
FROM arguments s JOIN arguments o USING (model, source, doc_id, sent_index, verb_word)
WHERE s.role = 'subject' AND o.role = 'object';
