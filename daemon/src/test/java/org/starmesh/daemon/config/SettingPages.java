package org.starmesh.daemon.config;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes config/starmesh.toml, and the generated parts of the manual's page, from {@link DaemonSettings}. */
final class SettingPages {
    private static final int COMMENT_WIDTH = 100;

    /** The name is that of a section, or "top", "constants" or "restart". */
    private static final Pattern GENERATED = Pattern.compile("(?s)(<!--generated:(\\w+)-->\n).*?(<!--end-->)");

    private SettingPages() {}

    /** Every setting is commented out, so the file changes nothing. Only a setting's line has no space after its #. */
    static String shippedFile() {
        StringBuilder file = new StringBuilder("""
                # starmesh reads %s, or the file named by --config. Flags override it.
                # Each setting is shown with its default or an example. A relative path starts at this file's folder.
                # Check the file with 'starmesh check-config', and apply it with 'starmesh reload'.
                # A setting marked (restart) is not changed by a reload.

                version = %d
                """.formatted(ConfigSource.DEFAULT_FILE, ConfigFile.VERSION));
        for (ConfigSection section : DaemonSettings.sections()) {
            if (!section.isTop()) {
                file.append('\n').append(comment(section.help() + (section.repeated() ? " May be repeated." : "")));
                file.append('#').append(section.heading()).append('\n');
            }
            for (Setting<?> each : DaemonSettings.in(section)) {
                file.append(section.isTop() ? "\n" : "").append(entry(each));
            }
        }
        return file.toString();
    }

    private static String entry(Setting<?> setting) {
        String line = "#" + setting.key() + " = " + tomlValue(setting);
        if (isConstant(setting)) {
            return line + "  # " + setting.help() + "\n";
        }
        String note = setting.example().isPresent() ? " Default: " + setting.defaultText() + "." : "";
        return comment(setting.help()
                        + (setting.isRequired() ? " Required." : note)
                        + (setting.needsRestart() ? " (restart)" : ""))
                + line + "\n";
    }

    /** The example if there is one, and otherwise the default. */
    static String tomlValue(Setting<?> setting) {
        String text = setting.defaultText();
        return setting.example().orElse(text.matches("\\d+(\\.\\d+)?|true|false") ? text : '"' + text + '"');
    }

    private static String comment(String text) {
        return Pattern.compile("(.{1," + (COMMENT_WIDTH - 2) + "})(?: |$)")
                .matcher(text)
                .replaceAll("# $1\n");
    }

    /** Keeps the page's prose, and replaces what lies between its markers. */
    static String manualPage(String page) {
        return GENERATED
                .matcher(page)
                .replaceAll(part -> Matcher.quoteReplacement(part.group(1) + generated(part.group(2)) + part.group(3)));
    }

    private static String generated(String name) {
        return switch (name) {
            case "top" -> table(DaemonSettings.in(ConfigSection.TOP));
            case "constants" -> constants();
            case "restart" ->
                "These settings need a restart: "
                        + DaemonSettings.all().stream()
                                .filter(Setting::needsRestart)
                                .map(each -> code(each.name()))
                                .collect(joining(", "))
                        + ".\n";
            default ->
                table(DaemonSettings.all().stream()
                        .filter(each -> each.section().name().equals(name))
                        .toList());
        };
    }

    private static String table(List<Setting<?>> settings) {
        boolean anyFlag = settings.stream().anyMatch(each -> each.flag().isPresent());
        StringBuilder table = new StringBuilder(head(anyFlag ? "Key, flag" : "Key", "Default", "Meaning"));
        for (Setting<?> each : settings) {
            table.append(row(
                    code(each.key())
                            + each.flag().map(flag -> ", " + code(flag.name())).orElse(""),
                    each.example().isPresent() ? each.defaultText() : code(tomlValue(each)),
                    each.help().replace("*", "\\*")
                            + each.page()
                                    .map(page -> " See " + link(page) + ".")
                                    .orElse("")));
        }
        return table.toString();
    }

    private static String constants() {
        StringBuilder table = new StringBuilder(head("Section", "Keys"));
        for (ConfigSection section : DaemonSettings.sections()) {
            List<Setting<?>> settings = DaemonSettings.in(section);
            if (settings.stream().allMatch(SettingPages::isConstant)) {
                table.append(row(
                        "[" + code(section.heading()) + "]("
                                + settings.get(0).page().orElseThrow() + ")",
                        settings.stream().map(each -> code(each.key())).collect(joining(", "))));
            }
        }
        return table.toString();
    }

    private static boolean isConstant(Setting<?> setting) {
        return DaemonSettings.CONSTANTS.containsValue(setting);
    }

    private static String head(String... titles) {
        return row(titles) + "|---".repeat(titles.length) + "|\n";
    }

    private static String row(String... cells) {
        return "| " + String.join(" | ", cells) + " |\n";
    }

    private static String code(String text) {
        return "`" + text + "`";
    }

    private static String link(String page) {
        return "[" + page.replaceAll(".*/|#.*", "") + "](" + page + ")";
    }
}
