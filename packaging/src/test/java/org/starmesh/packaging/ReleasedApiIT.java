package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Uses japicmp to check that code written for the last release's Java API still compiles and links. */
class ReleasedApiIT {
    /** Subpackages are not included. */
    private static final String API = "org.starmesh.core;org.starmesh.core.modes;org.starmesh.daemon.Main";

    private static final String CLASS_PATH = System.getProperty("java.class.path");
    private static final Path STAGED_JARS = Host.CHECKOUT.resolve("daemon/target/tree/share/starmesh");

    @TempDir
    Path folder;

    @Test
    void theApiIsSourceAndBinaryCompatibleWithTheRelease() throws Exception {
        Host.Result unpacked = Host.attempt(List.of(), "\"$CHECKOUT/bin/unpack-release\"");
        Host.require(unpacked.status() == 0, unpacked.output());

        Host.Result comparison = compare(
                compileApi(Path.of(unpacked.output())),
                STAGED_JARS.resolve("starmesh-protocol-core.jar") + ";" + STAGED_JARS.resolve("starmesh-daemon.jar"));

        assertThat(comparison.status()).as(comparison.output()).isZero();
    }

    @Test
    void aRemovedMethodFailsTheCheckOnlyInsideTheApi() throws Exception {
        List<String> inside =
                List.of("org.starmesh.core.Some", "org.starmesh.core.modes.Some", "org.starmesh.daemon.Main");
        List<String> outside = List.of("org.starmesh.core.link.Some", "org.starmesh.daemon.Some");
        List<String> all = Stream.concat(inside.stream(), outside.stream()).toList();

        Host.Result comparison =
                compare(compileClasses("old", all, "public void gone() {}"), compileClasses("new", all, ""));

        assertThat(comparison.status()).isNotZero();
        for (String name : inside) {
            assertThat(comparison.output()).contains(name + ".gone():METHOD_REMOVED");
        }
        assertThat(comparison.output()).doesNotContain(outside);
    }

    /** Each version is a list of jars, separated by semicolons. */
    private static Host.Result compare(String oldJars, String newJars) throws IOException, InterruptedException {
        // With a class path for each version, japicmp looks up supertypes and exceptions in the right one.
        String options = " --old '%s' --old-classpath '%s' --new '%s' --new-classpath '%s' --include '%s'"
                .formatted(oldJars, oldJars.replace(';', ':'), newJars, newJars.replace(';', ':'), API);
        return Host.attempt(
                List.of("env", "CLASSPATH=" + CLASS_PATH),
                "\"$JAVA_HOME/bin/java\" -XX:+UseSerialGC -XX:TieredStopAtLevel=1 japicmp.JApiCmp" + options
                        + " --include-exclusively --only-incompatible"
                        + " --error-on-binary-incompatibility --error-on-source-incompatibility");
    }

    /** Returns a jar of the release's protocol-core, Main and what Main uses. This is cheaper than its Maven build. */
    private String compileApi(Path release) throws IOException {
        List<String> sourcePath = Stream.of("protocol-core", "kernel-bridge", "simulator", "daemon")
                .map(module -> release.resolve(module + "/src/main/java").toString())
                .toList();
        List<String> arguments = new ArrayList<>(List.of("-sourcepath", String.join(File.pathSeparator, sourcePath)));
        // The class path is for the libraries. It also has today's classes, which must not stand in for the release's.
        arguments.addAll(List.of("-cp", CLASS_PATH, "-Xprefer:source"));
        arguments.add(release.resolve("daemon/src/main/java/org/starmesh/daemon/Main.java")
                .toString());
        try (Stream<Path> files = Files.walk(release.resolve("protocol-core/src/main/java"))) {
            files.map(Path::toString).filter(name -> name.endsWith(".java")).forEach(arguments::add);
        }
        return compile("release", arguments);
    }

    /** Returns a jar of public classes with these names, each with the same body. */
    private String compileClasses(String jarName, List<String> classNames, String body) throws IOException {
        List<String> sources = new ArrayList<>();
        for (String name : classNames) {
            int dot = name.lastIndexOf('.');
            String simpleName = name.substring(dot + 1);
            Path source = Files.createTempDirectory(folder, "").resolve(simpleName + ".java");
            Files.writeString(
                    source, "package %s; public class %s { %s }".formatted(name.substring(0, dot), simpleName, body));
            sources.add(source.toString());
        }
        return compile(jarName, sources);
    }

    private String compile(String jarName, List<String> javacArguments) {
        String classes = folder.resolve(jarName).toString();
        List<String> arguments =
                new ArrayList<>(List.of("--release", "17", "-encoding", "UTF-8", "-proc:none", "-d", classes));
        arguments.addAll(javacArguments);
        runTool("javac", arguments);
        runTool("jar", List.of("--create", "--file", classes + ".jar", "-C", classes, "."));
        return classes + ".jar";
    }

    private static void runTool(String name, List<String> arguments) {
        StringWriter output = new StringWriter();
        PrintWriter writer = new PrintWriter(output);
        int status = ToolProvider.findFirst(name).orElseThrow().run(writer, writer, arguments.toArray(String[]::new));
        assertThat(status).as("%s: %s", name, output).isZero();
    }
}
