import edu.stanford.nlp.international.Language;
import edu.stanford.nlp.ling.CoreAnnotations;
import edu.stanford.nlp.ling.CoreLabel;
import edu.stanford.nlp.ling.IndexedWord;
import edu.stanford.nlp.semgraph.SemanticGraph;
import edu.stanford.nlp.semgraph.semgrex.SemgrexMatcher;
import edu.stanford.nlp.semgraph.semgrex.SemgrexPattern;
import edu.stanford.nlp.trees.GrammaticalRelation;
import edu.stanford.nlp.trees.ud.CoNLLUFeatures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/**
 * Prints what CoreNLP's Semgrex finds: Reference PATTERNS GRAPHS. judge.py writes both files.
 * A line of output is the pattern's number, the graph's number, the matched word and then name=word for each name.
 */
public class Reference {
  public static void main(String[] args) throws IOException {
    List<String> patterns = Files.readAllLines(Path.of(args[0]));
    List<SemanticGraph> graphs = new ArrayList<>();
    for (String block : Files.readString(Path.of(args[1])).split("\n\n")) {
      graphs.add(graph(block));
    }
    StringBuilder out = new StringBuilder();
    for (int p = 0; p < patterns.size(); p++) {
      SemgrexPattern pattern = SemgrexPattern.compile(patterns.get(p));
      for (int g = 0; g < graphs.size(); g++) {
        for (SemgrexMatcher matcher = pattern.matcher(graphs.get(g)); matcher.find(); ) {
          out.append(p).append(' ').append(g).append(' ').append(matcher.getMatch().index());
          for (String name : new TreeSet<>(matcher.getNodeNames())) {
            out.append(' ').append(name).append('=').append(matcher.getNode(name).index());
          }
          out.append('\n');
        }
      }
    }
    System.out.print(out);
  }

  /** Reads lines of "word, form, lemma, upos, xpos, feats, entity" and then of "arc, head, dependent, label". */
  static SemanticGraph graph(String block) {
    SemanticGraph graph = new SemanticGraph();
    List<IndexedWord> words = new ArrayList<>();
    for (String line : block.split("\n")) {
      String[] fields = line.split("\t", -1);
      if (fields[0].equals("word")) {
        CoreLabel label = new CoreLabel();
        label.setIndex(words.size() + 1);
        label.setWord(fields[1]);
        label.setValue(fields[1]);
        label.setLemma(fields[2]);
        label.set(CoreAnnotations.CoarseTagAnnotation.class, fields[3]);
        label.setTag(fields[4]);
        label.set(CoreAnnotations.CoNLLUFeats.class, new CoNLLUFeatures(fields[5].isEmpty() ? "_" : fields[5]));
        label.setNER(fields[6]);
        words.add(new IndexedWord(label));
        graph.addVertex(words.get(words.size() - 1));
        continue;
      }
      int head = Integer.parseInt(fields[1]);
      IndexedWord dependent = words.get(Integer.parseInt(fields[2]) - 1);
      if (head == 0) {
        graph.addRoot(dependent);
      } else {
        graph.addEdge(words.get(head - 1), dependent, new GrammaticalRelation(Language.Any, fields[3], null, null), 1, false);
      }
    }
    return graph;
  }
}
