package org.starmesh.sim.command.input;

import static org.starmesh.text.Names.quoted;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.starmesh.map.format.MapFile;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Spelling;
import org.starmesh.text.input.TextFile;
import org.starmesh.text.input.Values;

/** Finds the scenario that the user has named: one of the papers', or a file of any kind that sim reads. */
public final class ScenarioSources {
    public static final List<String> SHIPPED = List.of(
            "star-updates",
            "star-flows",
            "star-hub",
            "star-failure",
            "dst-peers",
            "dst-gateway",
            "nsr-patterns",
            "lvri-flows",
            "lvri-mobility",
            "stara-conversations");

    private ScenarioSources() {}

    public static String shipped(String name) throws Failure {
        if (!SHIPPED.contains(Values.folded(name))) {
            throw new Failure("no scenario is called " + quoted(name), Spelling.suggest(name, SHIPPED));
        }
        String resource = Values.folded(name) + ".toml";
        return Names.resource(ScenarioSources.class, resource);
    }

    public static ScenarioDraft read(String name) throws Failure {
        try {
            return draftOf(name);
        } catch (OutOfMemoryError tooLarge) {
            throw new Failure("there is too little memory to read " + name, Experiment.MORE_MEMORY_ADVICE);
        }
    }

    private static ScenarioDraft draftOf(String name) throws Failure {
        ScenarioDraft draft = new ScenarioDraft();
        draft.name = name.equals("-") ? MapFile.STANDARD_INPUT : name;
        Path file = Values.path(draft.name);
        boolean isFile = name.matches("(?s).*[./].*") || (Files.isRegularFile(file) && !SHIPPED.contains(name));
        String text = name.equals("-")
                ? TextFile.read(System.in, MapFile.STANDARD_INPUT, MovementFile.MAX_BYTES)
                : isFile ? TextFile.read(file, "scenario", MovementFile.MAX_BYTES) : shipped(name);
        if (text.isBlank()) {
            throw new Failure(file + " is empty", "check that it is the right file");
        } else if (MapFile.looksLikeOne(text) || Values.folded(name).endsWith(".json")) {
            MapDraft.of(MapFile.read(file, text, draft.warnings::add), draft.warnings::add)
                    .applyTo(draft);
        } else if (MovementFile.isMovementFile(text) && !Values.folded(name).endsWith(".toml")) {
            draft.layout = MovementFile.read(file, text);
        } else {
            ScenarioFile.read(file, text, draft);
        }
        return draft;
    }
}
