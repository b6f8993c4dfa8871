/** Finds neighbors, measures the links to them and notices when they fail, for every mode. See docs/protocols/links.md. */
@NullMarked
package org.starmesh.core.link;

import org.jspecify.annotations.NullMarked;
