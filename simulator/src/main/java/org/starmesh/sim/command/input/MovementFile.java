package org.starmesh.sim.command.input;

import static org.starmesh.text.Names.quoted;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.sim.scenario.Leg;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.TextFile;
import org.starmesh.text.input.Values;

/** Reads ns-2 movement files, as setdest and BonnMotion write them. They are Tcl, but nothing in them is run. */
final class MovementFile {
    /** setdest writes the distance of every pair, so its files grow with the square of the nodes. */
    static final int MAX_BYTES = 128 << 20;

    private static final int MAX_LINE_LENGTH = 1000;
    private static final double MAX_VALUE = 1e9;
    private static final Pattern SIGNATURE = Pattern.compile("(?im)^[ \\t]*+\\$(?:ns_?[ \\t]+at|node_?\\(|god_)");
    private static final Pattern TIMED = Pattern.compile("\\$ns_?\\s++at\\s++(\\S++)\\s++[\"{](.*)[\"}]");
    private static final Pattern ORDER =
            Pattern.compile("\\\\?\\$node_?\\((\\d{1,9})\\)\\s++(set\\s++[xyz]_|setdest)\\s++(.*+)");
    /** Commands for ns-2's General Operations Director, which keeps the hop counts. They are ignored. */
    private static final Pattern GOD =
            Pattern.compile("(?:\\$ns_?\\s++at\\s++\\S++\\s++[\"{]\\s*+\\\\?)?\\$god_|set\\s++god_");

    private static final Pattern SPACES = Pattern.compile("\\s+");

    private static final class Track {
        final int firstLine;
        final List<Leg> legs = new ArrayList<>();
        double x = Double.NaN;
        double y = Double.NaN;

        Track(int firstLine) {
            this.firstLine = firstLine;
        }
    }

    private final Map<Integer, Track> tracks = new TreeMap<>();
    private int line;

    private MovementFile() {}

    static boolean isMovementFile(String text) {
        return SIGNATURE.matcher(text).find();
    }

    static NodeLayout.Recorded read(Path file) throws Failure {
        return read(file, TextFile.read(file, "movement file", MAX_BYTES));
    }

    static NodeLayout.Recorded read(Path file, String text) throws Failure {
        MovementFile reader = new MovementFile();
        try {
            for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
                reader.line++;
                reader.command(Values.folded(lines.next().replace('\u00a0', ' ')));
            }
            return reader.finish();
        } catch (Failure failure) {
            throw failure.about(file + ":" + Math.max(1, reader.line));
        }
    }

    private void command(String whole) throws Failure {
        if (whole.isEmpty() || whole.startsWith("#") || GOD.matcher(whole).lookingAt()) {
            return;
        } else if (whole.length() > MAX_LINE_LENGTH) {
            throw notAnOrder(whole);
        }
        int comment = whole.indexOf(';');
        String text = comment >= 0 && whole.substring(comment + 1).matches("\\s*(#.*)?")
                ? whole.substring(0, comment).strip()
                : whole;
        Matcher timed = TIMED.matcher(text);
        boolean isTimed = timed.matches();
        double seconds = isTimed ? Numbers.seconds(timed.group(1), 0) : 0;
        Matcher order = ORDER.matcher(isTimed ? timed.group(2).strip() : text);
        if (!order.matches()) {
            throw notAnOrder(whole);
        }
        Track track = tracks.computeIfAbsent(Integer.parseInt(order.group(1)), _node -> new Track(line));
        if (tracks.size() > Scenario.MAX_NODES) {
            throw new Failure("there are over " + Scenario.MAX_NODES + " nodes", "simulate fewer");
        } else if (order.group(2).equals("setdest")) {
            track.legs.add(leg(seconds, SPACES.split(order.group(3), -1)));
        } else {
            place(track, seconds, order.group(2), coordinate(order.group(3)));
        }
    }

    private static Leg leg(double seconds, String[] words) throws Failure {
        if (words.length != 3) {
            throw new Failure("setdest has " + Names.count(words.length, "value"), "give it X, Y and the speed");
        }
        return new Leg(
                seconds,
                coordinate(words[0]),
                coordinate(words[1]),
                Decimals.decimal(words[2], "a speed in m/s", 0, MAX_VALUE));
    }

    /** Applies {@code set X_}, {@code Y_} or {@code Z_}. The field is flat, so Z is ignored. */
    private static void place(Track track, double seconds, String setting, double value) {
        boolean isX = setting.endsWith("x_");
        boolean isY = setting.endsWith("y_");
        if (seconds == 0) {
            track.x = isX ? value : track.x;
            track.y = isY ? value : track.y;
        } else if (isX || isY) {
            track.legs.add(Leg.jump(seconds, isX ? value : Double.NaN, isY ? value : Double.NaN));
        }
    }

    private static double coordinate(String text) throws Failure {
        return Decimals.decimal(text, "a coordinate in metres", -MAX_VALUE, MAX_VALUE);
    }

    private NodeLayout.Recorded finish() throws Failure {
        List<List<Leg>> legs = new ArrayList<>();
        for (Map.Entry<Integer, Track> each : tracks.entrySet()) {
            Track track = each.getValue();
            if (Double.isNaN(track.x) || Double.isNaN(track.y)) {
                line = track.firstLine;
                throw new Failure(
                        "node " + each.getKey() + " has no first place",
                        "add lines like: $node_(" + each.getKey() + ") set " + (Double.isNaN(track.x) ? "X_" : "Y_")
                                + " 100");
            }
            track.legs.add(0, Leg.jump(0, track.x, track.y));
            // A file need not be in the order of time: BonnMotion sorts by node, and setdest by time.
            track.legs.sort(Comparator.comparingDouble(Leg::seconds));
            legs.add(track.legs);
        }
        if (legs.size() < 2) {
            throw new Failure("the file ends with fewer than two nodes", "check that it is whole");
        }
        return new NodeLayout.Recorded(
                tracks.keySet().stream().map(String::valueOf).toList(), legs);
    }

    private static Failure notAnOrder(String text) {
        return new Failure(
                quoted(text) + " is not a place or a move",
                "write $node_(0) set X_ 100, or $ns_ at 2.5 \"$node_(0) setdest X Y SPEED\"");
    }
}
