/** JMH benchmarks. */
@NullMarked
package dev.lonja.internal.bench.micro;

import org.jspecify.annotations.NullMarked;
