/**
 * Reads what an operator writes: text files, TOML, JSON and single values.
 *
 * <p>{@link TextFile} undoes whatever an editor did to the encoding and the line ends. {@link TomlSection} and {@link
 * JsonValue} parse the text and remember where each value stands. A <b>reader</b> ({@link Values.Reader}) turns the
 * text of one value into its type, and serves files and flags alike; see {@link Values}, {@link Durations} and {@link
 * Speeds}.
 *
 * <p>A reader that refuses a value throws a {@code Failure} with the cause and a remedy. In a TOML file that does not
 * end the reading: the failure is added to {@link Mistakes} with its line and column, the value counts as absent, and
 * the caller reports all mistakes together at the end.
 *
 * <p>Input is quoted in messages only through {@code Names.quoted} or {@code Names.clipped}, which hide keys. Only
 * {@code TomlSection} uses the TOML library, and only {@code JsonValue} the JSON parser, so neither is loaded until
 * there is such text to read.
 */
@NullMarked
package org.starmesh.text.input;

import org.jspecify.annotations.NullMarked;
