// The discrete cosine transform of any length in O(n log n).
#pragma once

#include <complex>
#include <cstddef>
#include <unsupported/Eigen/FFT>
#include <vector>

namespace featinp::detail {

/// The DCT-II and its inverse, through one complex FFT of the same length (Makhoul 1980).
class CosineTransform {
 public:
  explicit CosineTransform(int length);

  /// Both work in place on `length` numbers that lie `step` apart.
  void forward(double* line, std::ptrdiff_t step);
  void inverse(double* line, std::ptrdiff_t step);

 private:
  using Complex = std::complex<double>;

  /// Even samples first, then the odd ones backwards.
  [[nodiscard]] int source(int i) const { return 2 * i < length_ ? 2 * i : 2 * (length_ - i) - 1; }

  /// spectrum_ = DFT(signal_)
  void fourier();

  int length_;
  Eigen::FFT<double> fft_;
  std::vector<Complex> twiddle_;
  std::vector<Complex> signal_;
  std::vector<Complex> spectrum_;
  // Eigen's FFT is quadratic in a prime factor. Such lengths become a convolution (Bluestein 1970).
  std::vector<Complex> chirp_;
  std::vector<Complex> chirp_spectrum_;
};

}  // namespace featinp::detail
