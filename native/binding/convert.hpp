#pragma once

// Checked conversions between JavaScript values and C++ ones, errors included.

#include <napi.h>

#include <cmath>
#include <initializer_list>

#include "support/buffer.hpp"
#include "support/error.hpp"

namespace flippa {

constexpr uint64_t kMaxSafeInteger = (uint64_t{1} << 53) - 1;
constexpr uint64_t kMaxExtent = (uint64_t{1} << 31) - 1024;
constexpr uint64_t kMaxThreads = 1024;

inline uint64_t toInteger(const Napi::Value& value, uint64_t least, uint64_t most, const char* complaint) {
  require(value.IsNumber(), complaint);
  const double number = value.As<Napi::Number>().DoubleValue();
  require(number >= static_cast<double>(least) && number <= static_cast<double>(most) && number == std::floor(number),
          complaint);
  return static_cast<uint64_t>(number);
}

inline bool toBoolean(const Napi::Value& value) {
  require(value.IsBoolean(), "a flag is not a boolean");
  return value.As<Napi::Boolean>().Value();
}

inline std::string toString(const Napi::Value& value) {
  require(value.IsString(), "a name is not a string");
  return value.As<Napi::String>().Utf8Value();
}

inline Napi::Object toObject(const Napi::Value& value) {
  require(value.IsObject(), "the request is not an object");
  return value.As<Napi::Object>();
}

// The names are in the order of the enumeration.
template <class Enum>
Enum toChoice(const Napi::Value& value, std::initializer_list<const char*> names) {
  const auto* found = std::find(names.begin(), names.end(), toString(value));
  require(found != names.end(), "a name is not one of the choices");
  return static_cast<Enum>(found - names.begin());
}

template <class T>
bool isTypedArray(const Napi::Value& value) {
  constexpr napi_typedarray_type kInteger = sizeof(T) == 1 ? napi_uint8_array : napi_uint32_array;
  constexpr napi_typedarray_type kFloat = sizeof(T) == sizeof(float) ? napi_float32_array : napi_float64_array;
  return value.IsTypedArray() &&
         value.As<Napi::TypedArray>().TypedArrayType() == (std::is_integral_v<T> ? kInteger : kFloat);
}

template <class T>
Napi::TypedArrayOf<T> toTypedArray(const Napi::Value& value) {
  require(isTypedArray<T>(value), "an array has the wrong type");
  return value.As<Napi::TypedArrayOf<T>>();
}

// `undefined` is empty.
template <class T>
Array<T> toVector(const Napi::Value& value) {
  if (value.IsUndefined()) return {};
  const auto array = toTypedArray<T>(value);
  return {array.Data(), array.Data() + array.ElementLength()};
}

// A copy, since Electron forbids buffers that the addon owns.
template <class T>
Napi::TypedArrayOf<T> toArray(Napi::Env env, const Array<T>& values) {
  auto array = Napi::TypedArrayOf<T>::New(env, values.size());
  std::copy(values.begin(), values.end(), array.Data());
  return array;
}

// Runs `action`, and turns the core's exceptions into JavaScript errors with a `code`.
template <class Action>
auto guarded(Napi::Env env, Action action) {
  const auto coded = [env](Code code, const char* message) {
    auto error = Napi::Error::New(env, message);
    constexpr const char* kCodes[] = {"INVALID_INPUT", "TOO_LARGE", "NO_CONVERGENCE", "INTERNAL"};
    error.Set("code", kCodes[static_cast<size_t>(code)]);
    return error;
  };
  constexpr const char* kNoMemory =
      "There was not enough memory for this analysis. Use a smaller matrix, or free some memory.";
  try {
    return action();
  } catch (const Napi::Error&) {
    throw;
  } catch (const Error& error) {
    throw coded(error.code(), error.what());
  } catch (const std::bad_alloc&) {
    throw coded(Code::TooLarge, kNoMemory);
  } catch (const std::length_error&) {
    throw coded(Code::TooLarge, kNoMemory);
  } catch (const std::exception& error) {
    throw coded(Code::Internal, error.what());
  }
}

}  // namespace flippa
