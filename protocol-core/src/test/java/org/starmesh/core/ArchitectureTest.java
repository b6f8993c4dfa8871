package org.starmesh.core;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.junit.AnalyzeClasses;
import com.tngtech.archunit.junit.ArchTest;
import com.tngtech.archunit.lang.ArchRule;
import java.security.SecureRandom;
import java.util.Date;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.Timer;
import org.starmesh.core.engine.ModeDefinition;

@AnalyzeClasses(packages = "org.starmesh.core", importOptions = ImportOption.DoNotIncludeTests.class)
final class ArchitectureTest {
    @ArchTest
    static final ArchRule DOES_NO_IO = classes()
            .should()
            .onlyDependOnClassesThat()
            .resideInAnyPackage(
                    "org.starmesh.core..",
                    "java.lang",
                    "java.lang.invoke",
                    "java.lang.runtime",
                    "java.nio",
                    "java.nio.charset",
                    "java.security",
                    "javax.crypto..",
                    "java.util",
                    "java.util.function",
                    "java.util.random",
                    "java.util.stream",
                    "java.util.zip",
                    "org.jspecify.annotations",
                    "");

    @ArchTest
    static final ArchRule IS_HANDED_TIME_AND_RANDOMNESS = noClasses()
            .should()
            .dependOnClassesThat()
            .belongToAnyOf(
                    Thread.class, Random.class, SecureRandom.class, SplittableRandom.class, Date.class, Timer.class)
            .orShould()
            .callMethod(System.class, "nanoTime")
            .orShould()
            .callMethod(System.class, "currentTimeMillis")
            .orShould()
            .callMethod(Math.class, "random");

    @ArchTest
    static final ArchRule HAS_NO_GLOBAL_STATE =
            fields().that().areStatic().should().beFinal();

    @ArchTest
    static final ArchRule TAKES_NO_LOCKS = noMethods().should().haveModifier(JavaModifier.SYNCHRONIZED);

    @ArchTest
    static final ArchRule PACKAGES_FORM_NO_CYCLE =
            slices().matching("org.starmesh.(**)").should().beFreeOfCycles();

    /** The modes' packages are found by their definitions, so a new mode is checked without being listed. */
    @ArchTest
    static void onlyTheListOfModesKnowsAMode(JavaClasses core) {
        List<String> modes = core.get(ModeDefinition.class).getAllSubclasses().stream()
                .map(JavaClass::getPackageName)
                .filter(mode -> !mode.endsWith(".star"))
                .toList();
        assertThat(modes).contains("org.starmesh.core.dst");
        modes.forEach(mode -> noClasses()
                .that()
                .resideOutsideOfPackages(mode, "..modes")
                .should()
                .dependOnClassesThat()
                .resideInAPackage(mode)
                .check(core));
    }

    @ArchTest
    static final ArchRule AND_ONLY_LVRI_BUILDS_ON_STAR = noClasses()
            .that()
            .resideOutsideOfPackages("..star", "..lvri", "..modes")
            .should()
            .dependOnClassesThat()
            .resideInAPackage("..star");

    private ArchitectureTest() {}
}
